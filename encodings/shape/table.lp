% Offers that the dense table has worked out. They stand whenever their shape is used, whoever sits in it. Facts:
%
%   join(G,K,R).          a coalition of shape K offers rank R to the agents of class G outside it

#defined join/3.

offering(table).
offer(table,G,K,P,R) :- copy(K,P,1), join(G,K,R).
