% hdg-model/1 {"solver": "asp-assign", "stability": "nash", "moves": "any", "objective": {"objective": "total-cost"}, "bounds": {"max_size": 3}, "constraints": [], "games": ["c1594137e1851a75"], "layout": "7e3fd8a41472a2eb"}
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
#defined all/1. #defined conjunct/2. #defined negation/2.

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

% Moves of one agent. Each concept K says concept(K), and may define:
%
%   closed(K,S,J)         slot S turns away agents of color J
%   refuses(K,G,J)        a lone agent of class G turns away agents of color J
%   held(K,G,S)           slot S does not let an agent of class G go

#defined refuses/3.

judges(G,S,C) :- class(G,C,_), slot(S).

% What the bounds leave of the moves. Under any moves, an empty slot stands for being alone.
always_alone  :- moves(any).
always_alone  :- moves(permissible), min_size(1).
may_be_alone  :- always_alone.
may_be_alone  :- moves(feasible), min_size(1), max_coalitions(N), #count { S,slot : sits(_,S); A,lone : lone(A) } < N.
closed(K,S,J) :- concept(K), color(J,_), not moves(any), size(S,0).
closed(K,S,J) :- concept(K), color(J,_), not moves(any), size(S,M), max_size(M).
held(K,G,S)   :- concept(K), class(G,_,_), moves(feasible), size(S,M), min_size(M).

% Joining a lone agent makes one more coalition of two or more, unless it breaks up a pair.
may_pair(A) :- agent(A,_), moves(any).
may_pair(A) :- agent(A,_), moves(permissible), max_size(M), M > 1.
may_pair(A) :- agent(A,_), moves(feasible), max_size(M), M > 1, size(_,0).
may_pair(A) :- sits(A,S), moves(feasible), size(S,2).

% A lone agent of color C takes a guest of color J. Company of one's own color is as good as being alone.
host(K,C,J)  :- concept(K), lone(A), agent(A,G), class(G,C,_), color(J,_), not refuses(K,G,J).
with(G,C,R)  :- pair(G,C,R).
with(G,C,R)  :- class(G,C,_), alone(G,R).

% Whoever may always be alone needs only the offers that are better.
tempting(G,0..Q-1) :- alone(G,Q).
tempting(G,0..N-1) :- ranks(G,N), not always_alone.

% Agent A could get rank R or better: alone, in another slot, or with an agent who is alone.
offered(K,A,R) :- concept(K), agent(A,G), alone(G,R), may_be_alone.
offered(K,A,R) :- concept(K), agent(A,G), class(G,C,_), tempting(G,R), within(G,S,C,R),
                  not sits(A,S), not closed(K,S,C).
offered(K,A,R) :- agent(A,G), class(G,J,_), tempting(G,R), with(G,C,R), host(K,C,J), may_pair(A).

would_deviate(A) :- offered(K,A,R), agent(A,G), sits(A,S), not within(G,S,nobody,R), not held(K,G,S).
would_deviate(A) :- offered(K,A,R), agent(A,G), lone(A), alone(G,Q), R < Q.

% Nash stability: an agent who moves asks nobody.

concept(nash).

% The numbers that costs and the user's expressions read. Number X is the count of the atoms unit(X,_).

unit(sits(A,S),A)  :- reads(sits(A,S)), sits(A,S).
unit(lone(A),A)    :- reads(lone(A)), lone(A).
unit(size(S),A)    :- reads(size(S)), sits(A,S).
unit(heads(S,C),A) :- reads(heads(S,C)), sits(A,S), has_color(A,C).

% The agents of class G who have rank R.
unit(pays(G,R),A) :- reads(pays(G,R)), agent(A,G), sits(A,S), within(G,S,nobody,R), not within(G,S,nobody,R-1).
unit(pays(G,R),A) :- reads(pays(G,R)), agent(A,G), lone(A), alone(G,R).

% The least cost of a stable outcome, in either formulation. A user's objective is a total cost too. Facts:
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

% The game.
% hedonic diversity game, nash stability
% class 0: color "r", agents {"a0": 1, "a2": 2}
% class 1: color "b", agents {"a1": 4, "a3": 1}
% class 2: color "r", agents {"a4": 1}
% Agents of a class are interchangeable in this model: of outcomes that differ only in which of them sits where,
% it may keep just one. Equal coalitions may be pooled, too. A rule about single agents that you add by hand can
% therefore make it unsatisfiable by mistake. Name the agents instead, in export --require 'together(a, b)', or in
% the terms of hdgmodel.encode, which gives a literal for each.
% total cost = 0 + 1 * objective
% agent 0: class 0
% agent 1: class 0
% agent 2: class 0
% agent 3: class 1
% agent 4: class 1
% agent 5: class 1
% agent 6: class 1
% agent 7: class 1
% agent 8: class 2
min_size(1).
max_size(3).
max_coalitions(9).
max_nontrivial(4).
color(0,4).
color(1,5).
class(0,0,3).
class(1,1,5).
class(2,0,1).
agent(0,0).
agent(1,0).
agent(2,0).
agent(3,1).
agent(4,1).
agent(5,1).
agent(6,1).
agent(7,1).
agent(8,2).
moves(any).
ratio(0,2).
part(0,1,1).
part(0,0,1).
ratio(1,1).
part(1,0,1).
ranks(0,3). alone(0,1).
rest(0,2,2).
pair(0,1,0).
tier(0,0,0).
tier(0,1,1).
ranks(1,2). alone(1,1).
rest(1,1,1).
pair(1,0,0).
tier(1,0,0).
ranks(2,2). alone(2,0).
rest(2,1,1).
pair(2,1,1).
tier(2,1,0).
charge(0,pays(0,0)).
charge(1,pays(0,1)).
charge(2,pays(0,2)).
charge(3,pays(1,0)).
charge(4,pays(1,1)).
charge(5,pays(2,0)).
charge(6,pays(2,1)).
stage(1).
price(1,1,1).
price(1,2,2).
price(1,4,1).
price(1,6,1).
model_id(206740198).
#show model_id/1.
