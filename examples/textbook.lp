% stabilities: nash, individual

% Each agent is in one coalition, which is named after its first member.
1 { in(A,P) : agent(P,_), P <= A } 1 :- agent(A,_).
:- in(_,P), not in(P,P).

% Each coalition has a shape, and the bounds hold.
differs(P,K) :- in(P,P), heads(K,C,H), not H { in(A,P) : agent(A,C) } H.
has(P,K) :- in(P,P), shape(K,S), min_size(Min), max_size(Max), Min <= S, S <= Max, not differs(P,K).
:- in(P,P), not has(P,_).
:- max_coalitions(N), #count { P : in(P,P) } > N.
:- max_nontrivial(N), #count { P : in(A,P), A != P } > N.

% Under individual stability, a member who would lose keeps a color out.
veto(P,C) :- stability(individual), in(B,P), has(P,K), plus(K,C,L), rank(B,K,R), rank(B,L,Q), Q > R.

% Nobody gains by being alone, or by joining another coalition.
now(A,R) :- in(A,P), has(P,K), rank(A,K,R).
offer(A,K) :- agent(A,C), single(C,K).
offer(A,L) :- agent(A,C), has(P,K), not in(A,P), plus(K,C,L), not veto(P,C).
:- now(A,R), offer(A,K), rank(A,K,Q), Q < R.
