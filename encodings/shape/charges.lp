% Who pays what. Facts:
%
%   charge(I,G,K).        the agents of class G pay charge I in shape K

#defined charge/3.

pays(I,(P,J)) :- charge(I,G,K), seat(K,P,G,J).
