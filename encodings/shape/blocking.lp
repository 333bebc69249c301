% Blocking: a new coalition forms if each of its colors has enough willing agents. Facts:
%
%   needs(B,C,H).         the new coalition B, of a size that the moves allow, holds H agents of color C
%   wish(G,B,R).          G ranks B at R
%   blockers_gain(N).     an agent takes part if it gains N ranks or more: 1 in the core, and 0 in the strict core

#defined needs/3. #defined wish/3.

% No class is counted further than some new coalition needs.
most_needed(C,M) :- color(C,_), M = #max { 0; H : needs(_,C,H) }.
counted(G,J)     :- class(G,C,N), most_needed(C,M), J = 1..M, J <= N.

% At least J agents of G sit at rank R; at least J sit at rank R or worse.
level(G,R)       :- stay(G,_,R).
at(G,R,J)        :- level(G,R), counted(G,J), #count { K,P,I : seat(K,P,G,I), stay(G,K,R) } >= J.
at_best(G,R,J)   :- at(G,R,J).
at_best(G,R-1,J) :- at_best(G,R,J), R > 0.
at_best(G,R,I+J) :- at(G,R,I), at_best(G,R+1,J), counted(G,I+J).

% At least J agents of class G would take part in B.
willing(B,G,J) :- wish(G,B,R), blockers_gain(N), at_best(G,R+N,J).

enough(B,C) :- needs(B,C,H), #count { G,J : willing(B,G,J), class(G,C,_) } >= H.
forms(B)    :- needs(B,_,_), enough(B,C) : needs(B,C,_).

% Whoever gains by a coalition that can form deviates, since it can take any seat of its color there.
lured(G,R)      :- wish(G,B,R), forms(B).
lured(G,R+1)    :- lured(G,R), horizon(G,H), R+1 < H.
would_deviate(K,P,G) :- seat(K,P,G,1), stay(G,K,R), lured(G,R-1), not excused(G).
