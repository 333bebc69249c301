% Where a fractional agent A gains: by being alone, or by joining the coalition of B.

% The marks of A are its own values. A mean is above T if the members' values, each less T, add up to more than 0.
mark(A,T)          :- fractional(A), worth(A,_,T).
surplus(A,K,T,V-T) :- mark(A,T), worth(A,K,V).
above(A,T)         :- mark(A,T), #sum { W,K : with(A,K), surplus(A,K,T,W) } > 0.
below(A,T)         :- mark(A,T), #sum { W,K : with(A,K), surplus(A,K,T,W) } < 0.

gains_alone(A) :- worth(A,A,T), below(A,T).

% A mean of at most M values and one of at most M+1 are equal, or differ by 1/S or more.
scale(M*(M+1)) :- max_size(M).

% Taking the lowest value off each keeps the order of the means, and leaves none below 0.
lowest(A,L)         :- fractional(A), L = #min { T : mark(A,T) }.
scaled(A,K,S*(V-L)) :- worth(A,K,V), lowest(A,L), scale(S).

% The level of A is its mean of the scaled values, rounded down. So a higher mean has a higher level.
% It is the sum of the powers of two D with digit(A,D), and the two constraints leave them no choice.
power(A,1)   :- fractional(A).
power(A,2*D) :- power(A,D), scaled(A,_,W), D <= W/2.
{ digit(A,D) } :- power(A,D).
:- fractional(A), size(A,Z), #sum { W,K : with(A,K), scaled(A,K,W); W,D,level : digit(A,D), W = -Z*D } < 0.
:- fractional(A), size(A,Z), #sum { W,K : with(A,K), scaled(A,K,W); W,D,level : digit(A,D), W = -Z*D } >= Z.

% Among the Z members of B's coalition, A would have a higher level.
gains(A,B) :- fractional(A), size(B,Z), not with(A,B), B != A,
              #sum { W,K : with(B,K), scaled(A,K,W), K != A;
                     W,own : scaled(A,A,W);
                     W,D,level : digit(A,D), W = -(Z+1)*D } >= Z+1.

% The rest is implied, and lets the solver see most gains before it knows any size: the move takes A past a mark.
gains(A,B) :- mark(A,T), not above(A,T), agent(B), not with(A,B), B != A,
              #sum { W,K : with(B,K), surplus(A,K,T,W), K != A; W,own : surplus(A,A,T,W) } > 0.
:- above(A,T), mark(A,U), U < T, not above(A,U).
