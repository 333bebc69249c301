% Who pays what. Facts:
%
%   charge(I,G,R).        the agents of class G pay charge I where they have rank R

pays(I,A) :- charge(I,G,R), agent(A,G), sits(A,S), within(G,S,nobody,R), not within(G,S,nobody,R-1).
pays(I,A) :- charge(I,G,R), agent(A,G), lone(A), alone(G,R).
