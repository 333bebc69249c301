% Stable outcomes of a hedonic diversity game: the assignment formulation.
%
% A class is all agents of one color and one preference. A preference is a list of tiers, each a set of tests
% on head counts, so palettes need not be listed. A smaller rank is better. Facts:
%
%   minimize.             count the deviators instead of forbidding them
%   to_beat(N).           ... and find fewer than N
%   excused(G).           the deviations of class G do not count
%   moves(M).             any, permissible or feasible
%   min_size(N).  max_size(N).  max_coalitions(N).  max_nontrivial(N).
%   color(C,N).           N agents have color C
%   class(G,C,N).         class G has N agents of color C
%   agent(A,G).           agent A is of class G; the agents of a class have consecutive numbers
%   ranks(G,N).           G's ranks are 0..N-1
%   tier(G,T,R).          what passes test T has rank R or better
%   rest(G,R,Q).          what passes no test has rank R to stay in, and rank Q after a change
%   alone(G,R).           the rank of being alone
%   pair(G,C,R).          the rank of being with one agent of another color C
%
% Tests:
%   ratio(T,S).  part(T,C,H).           for each part, H of every S agents have color C
%   head_sum(T,V,L).  weight(T,C,W).    the sum of W times the heads of C, plus V times the size, is at least L
%   presence_sum(T,L).  weight(T,C,W).  the sum of W over the colors that are present is at least L
%   all(T).  conjunct(T,U).             every conjunct passes
%   negation(T,U).                      U fails
%
% The concepts of stability, which follow this part, define:
%
%   judges(G,S,J)         G's rank of the view (S,J) is needed
%   would_deviate(A)      agent A gains in some deviation

#defined minimize/0. #defined excused/1. #defined to_beat/1. #defined tier/3. #defined pair/3.
#defined ratio/2. #defined part/3. #defined head_sum/3. #defined presence_sum/2. #defined weight/3.
#defined all/1. #defined conjunct/2. #defined negation/2. #defined would_deviate/1.

slot(0..N-1)   :- max_nontrivial(N).
has_color(A,C) :- agent(A,G), class(G,C,_).

% Seat everyone: in a slot for two or more, or alone.
1 { sits(A,S) : slot(S), S <= A; lone(A) } 1 :- agent(A,_).

% Fill the coalitions.
heads(S,C,H) :- slot(S), color(C,N), H = 0..N, max_size(M), H <= M, #count { A : sits(A,S), has_color(A,C) } = H.
size(S,Z)    :- slot(S), max_size(M), Z = 0..M, #count { A : sits(A,S) } = Z.
present(S,C) :- sits(A,S), has_color(A,C).

% Keep the bounds.
:- slot(S), max_size(M), #count { A : sits(A,S) } > M.
:- size(S,1).
:- size(S,Z), min_size(M), 0 < Z, Z < M.
:- lone(_), min_size(M), M > 1.
:- lone(_), max_size(0).
:- max_coalitions(N), #count { S,slot : sits(_,S); A,lone : lone(A) } > N.

% Break symmetry: slots are in the order of their first agents, and the agents of a class in the order of their slots.
opened(A+1,S) :- sits(A,S).
opened(A+1,S) :- opened(A,S), agent(A,_).
:- sits(A,S), S > 0, not opened(A,S-1).
:- sits(A,S), agent(A,G), agent(A-1,G), not sits(A-1,T) : T = 0..S.

% A view (S,J) is slot S as it is (J = nobody), or after an agent of color J has joined.
% A concept may add the views J = left(C), after an agent of color C has left.
view(S,nobody) :- slot(S).
view(S,J)      :- slot(S), color(J,_).
size(S,nobody,Z)      :- size(S,Z).
size(S,J,Z+1)         :- size(S,Z), color(J,_).
heads(S,J,C,H)        :- heads(S,C,H), view(S,J), J != C, J != left(C), part(_,C,_).
heads(S,C,C,H+1)      :- heads(S,C,H).
present(S,J,C)        :- present(S,C), view(S,J), J != left(C), weight(_,C,_).
present(S,C,C)        :- view(S,C), color(C,_).

% Apply the tests.
brings(T,C,V+W) :- head_sum(T,V,_), weight(T,C,W).
brings(T,C,V)   :- head_sum(T,V,_), color(C,_), not weight(T,C,_), V != 0.
passes(S,J,T) :- ratio(T,D), max_size(M), X = 1..(M+1)/D, size(S,J,X*D), heads(S,J,C,X*H) : part(T,C,H).
passes(S,J,T) :- view(S,J), presence_sum(T,L), #sum { W,C : weight(T,C,W), present(S,J,C) } >= L.
passes(S,J,T) :- view(S,J), head_sum(T,_,L), #sum { W,A : sits(A,S), has_color(A,C), brings(T,C,W);
                                                    W,joiner : brings(T,J,W) } >= L.
fails(S,J,T)  :- view(S,J), conjunct(T,U), not passes(S,J,U).
passes(S,J,T) :- view(S,J), all(T), not fails(S,J,T).
passes(S,J,T) :- view(S,J), negation(T,U), not passes(S,J,U).

% Rank the views: within(G,S,J,R) says that G gives (S,J) rank R or better.
judges(G,S,nobody) :- class(G,_,_), slot(S).
listed(G,S,J,R)    :- judges(G,S,J), tier(G,T,R), passes(S,J,T).
listed(G,S,J,R+1)  :- listed(G,S,J,R), ranks(G,N), R+1 < N.
within(G,S,J,R)    :- listed(G,S,J,R).
within(G,S,nobody,R..N-1) :- judges(G,S,nobody), rest(G,R,_), ranks(G,N), not listed(G,S,nobody,N-1).
within(G,S,J,Q..N-1)      :- judges(G,S,J), J != nobody, rest(G,_,Q), ranks(G,N), not listed(G,S,J,N-1).

% Forbid deviations, or count the deviators.
deviates(A) :- would_deviate(A), agent(A,G), not excused(G).
:- deviates(_), not minimize.
:- to_beat(N), #count { A : deviates(A) } >= N.
#minimize { 1,A : deviates(A), minimize }.

#show sits/2.
#show lone/1.
