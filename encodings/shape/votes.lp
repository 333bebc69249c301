% Consent by votes: each side of a move must pass a test on how many of its members gain and lose. A veto is the
% simplest such test, and has shorter rules in joining.lp and leaving.lp, which also keep the copies apart. Facts:
%
%   asks(X,Side,N,T).     under concept X, this side (joined or left) must pass test T if it has N members
%   test(T,B).            T is passed if its sum is at least B
%   weight(T,V,W).        each member who votes V (gain or lose) adds W to that sum
%   part(T,U,W).          test U adds W if it is passed
%   needs_company(X).     under X, leaving to be alone does not count
%   welcomes(G,K,C).      G ranks K below K with one more agent of color C
%   spares(G,K,C).        G ranks K below K with one agent of color C fewer

#defined asks/4. #defined test/2. #defined weight/3. #defined part/3. #defined needs_company/1.
#defined welcomes/3. #defined spares/3. #defined loses/3. #defined misses/3.

% How a member of class G votes when an agent of color C joins K, or leaves it.
vote(joined,K,C,G,gain) :- welcomes(G,K,C).
vote(joined,K,C,G,lose) :- loses(G,K,C).
vote(left,K,C,G,gain)   :- spares(G,K,C).
vote(left,K,C,G,lose)   :- misses(G,K,C).

% The leaver is not left behind, so the vote Own that its seat casts is taken off again.
leaver(G,K,C,Own)  :- class(G,C,_), vote(left,K,C,G,Own).
leaver(G,K,C,none) :- class(G,C,_), stay(G,K,_), not vote(left,K,C,G,_).

% A poll is a side, a shape, the mover's color and its own vote. N members take part.
poll((joined,K,C,none),N) :- join(G,K,_), class(G,C,_), shape(K,N,_), not full(K).
poll((left,K,C,Own),S-1)  :- leaver(_,K,C,Own), shape(K,S,_).
decides(X,Q,T) :- poll(Q,N), Q = (Side,_,_,_), asks(X,Side,N,T).
applies(Q,T)   :- decides(_,Q,T).
applies(Q,U)   :- applies(Q,T), part(T,U,_).

% Count the votes in pool P. No test is a part of itself, so the seats decide all of them. A result is guessed and
% then checked: on chains of derived sums, the preprocessing of clingo 5.8 can lose answer sets. --eq=0 turns it off.
{ passes(Q,P,T) } :- applies(Q,T), Q = (_,K,_,_), pool(K,P,_).
reaches(Q,P,T)    :- applies(Q,T), Q = (Side,K,C,Own), pool(K,P,_), test(T,B),
                     #sum { W,G,J : seat(K,P,G,J), vote(Side,K,C,G,V), weight(T,V,W);
                            -W,mover : weight(T,Own,W);
                            W,U : part(T,U,W), passes(Q,P,U) } >= B.
:- passes(Q,P,T), not reaches(Q,P,T).
:- reaches(Q,P,T), not passes(Q,P,T).

closed(X,K,P,C)       :- decides(X,Q,T), Q = (joined,K,C,none), pool(K,P,_), not passes(Q,P,T).
held((X,Y),K,P,G)     :- decides(X,Q,T), Q = (left,K,C,Own), pool(K,P,_), not passes(Q,P,T),
                         leaver(G,K,C,Own), move(X,Y).
held((X,alone),K,P,G) :- needs_company(X), pool(K,P,_), stay(G,K,_).
