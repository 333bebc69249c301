% The least cost of a stable outcome, in any formulation. A user's objective is a total cost too. Facts:
%
%   charge(I,X).          charge I is paid once for each unit of the number X
%   to_beat(N).           find a value below N
%   cost_level(I,L).      for the worst cost: charge I has the Lth smallest cost, from 0
%   stage(T).             for the total cost: weights that pass 32 bits are taken in stages, leading bits first
%   price(T,I,W).         the weight of charge I in stage T
%   least(T,N).           the least sum of an earlier stage T
%   carry(T,W).           the weight in stage T of each unit by which stage T-1 passes its least sum
%   most_excess(N).       it does so by N at most

#defined charge/2. #defined most_excess/1.
#defined cost_level/2. #defined stage/1. #defined price/3. #defined least/2. #defined carry/2.

reads(X)  :- charge(_,X).
pays(I,U) :- charge(I,X), unit(X,U).

% The worst cost: one for each level that someone reaches.
paid_level(L)   :- cost_level(I,L), pays(I,_).
paid_level(L-1) :- paid_level(L), L > 1.
:- to_beat(N), paid_level(N).
#minimize { 1,L : paid_level(L) }.

% The total cost. The bits that a stage does not see add less than one unit for each payer.
{ excess(T,1..N) }     :- least(T,_), most_excess(N).
:- excess(T,J), J > 1, not excess(T,J-1).
adds(T,W,(I,X))        :- price(T,I,W), pays(I,X).
adds(T,W,carried(J))   :- carry(T,W), excess(T-1,J).
:- least(T,N), #sum { W,Y : adds(T,W,Y); -1,over(J) : excess(T,J) } > N.

last_stage(T) :- stage(T), not stage(T+1).
:- to_beat(N), last_stage(T), #sum { W,Y : adds(T,W,Y) } >= N.
#minimize { W,Y : adds(T,W,Y), last_stage(T) }.
