% hdg-model/1 {"solver": "asp-assign", "stability": "individual", "moves": "any", "objective": {}, "bounds": {"max_size": 3}, "constraints": ["apart(\"a1\", \"a4\")"], "games": ["e9ca925b88ed5d0b"], "layout": "b57b0717aa3c3d80"}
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

% Under asks_joined(K), a coalition is closed to a color if one of its members would lose by it.

judges(G,S,J)  :- class(G,_,_), slot(S), color(J,_).
member(G,S)    :- sits(A,S), agent(A,G).
closed(K,S,J)  :- asks_joined(K), member(G,S), color(J,_), within(G,S,nobody,R), not within(G,S,J,R).
refuses(K,G,J) :- asks_joined(K), pair(G,J,R), alone(G,Q), R > Q.

% Individual stability: nobody in the coalition that is joined may lose.

concept(individual).
asks_joined(individual).

% The numbers that costs and the user's expressions read. Number X is the count of the atoms unit(X,_).

unit(sits(A,S),A)  :- reads(sits(A,S)), sits(A,S).
unit(lone(A),A)    :- reads(lone(A)), lone(A).
unit(size(S),A)    :- reads(size(S)), sits(A,S).
unit(heads(S,C),A) :- reads(heads(S,C)), sits(A,S), has_color(A,C).

% The agents of class G who have rank R.
unit(pays(G,R),A) :- reads(pays(G,R)), agent(A,G), sits(A,S), within(G,S,nobody,R), not within(G,S,nobody,R-1).
unit(pays(G,R),A) :- reads(pays(G,R)), agent(A,G), lone(A), alone(G,R).

% The user's expressions, as a circuit over the numbers of either formulation. A literal is a variable or minus one. Facts:
%
%   variable(V).          V is true or false, and the facts below leave it no choice
%   clause(C,L).          one of the literals L of clause C is true
%   threshold(V,N).       V is true exactly when its addends come to N or more
%   addend(V,X,W).        one of them is W times the number X

#defined threshold/2. #defined addend/3.

{ true(V) } :- variable(V).
true(-V)    :- variable(V), not true(V).
:- clause(C,_), not true(L) : clause(C,L).

reads(X)           :- addend(_,X,_).
unit(literal(L),1) :- reads(literal(L)), true(L).
:- threshold(V,N), true(V),  #sum { W,X,U : addend(V,X,W), unit(X,U) } < N.
:- threshold(V,N), true(-V), #sum { W,X,U : addend(V,X,W), unit(X,U) } >= N.

% The game.
% hedonic diversity game, individual stability
% constraint: "apart(\"a1\", \"a4\")"
% class 0: color "r", agents {"a0": 3}
% class 1: color "b", agents {"a1": 1}
% class 2: color "r", agents {"a2": 4}
% class 3: color "b", agents {"a3": 4}
% class 4: color "r", agents {"a4": 1}
% class 5: color "b", agents {"a5": 2}
% Agents of a class are interchangeable in this model: of outcomes that differ only in which of them sits where,
% it may keep just one. Equal coalitions may be pooled, too. A rule about single agents that you add by hand can
% therefore make it unsatisfiable by mistake. Name the agents instead, in export --require 'together(a, b)', or in
% the terms of hdgmodel.encode, which gives a literal for each.
% agent 0: class 0
% agent 1: class 0
% agent 2: class 0
% agent 3: class 1
% agent 4: class 2
% agent 5: class 2
% agent 6: class 2
% agent 7: class 2
% agent 8: class 3
% agent 9: class 3
% agent 10: class 3
% agent 11: class 3
% agent 12: class 4
% agent 13: class 5
% agent 14: class 5
min_size(1).
max_size(3).
max_coalitions(15).
max_nontrivial(7).
color(0,8).
color(1,7).
class(0,0,3).
class(1,1,1).
class(2,0,4).
class(3,1,4).
class(4,0,1).
class(5,1,2).
agent(0,0).
agent(1,0).
agent(2,0).
agent(3,1).
agent(4,2).
agent(5,2).
agent(6,2).
agent(7,2).
agent(8,3).
agent(9,3).
agent(10,3).
agent(11,3).
agent(12,4).
agent(13,5).
agent(14,5).
moves(any).
ratio(0,1). part(0,0,1).
ratio(1,4). part(1,0,3).
ratio(2,3). part(2,0,1).
ratio(3,4). part(3,1,3).
ratio(4,1). part(4,1,1).
ratio(5,3). part(5,1,1).
ratio(6,3). part(6,0,2).
ratio(7,2). part(7,0,1).
ratio(8,2). part(8,1,1).
ratio(9,3). part(9,1,2).
ratio(10,4). part(10,0,1).
ratio(11,4). part(11,1,1).
ranks(0,2). alone(0,0).
rest(0,1,1).
pair(0,1,1).
tier(0,0,0).
ranks(1,3). alone(1,1).
rest(1,2,2).
pair(1,0,2).
tier(1,3,0).
tier(1,4,1).
ranks(2,2). alone(2,0).
rest(2,1,1).
pair(2,1,1).
tier(2,0,0).
ranks(3,2). alone(3,0).
rest(3,1,1).
pair(3,0,1).
tier(3,4,0).
ranks(4,3). alone(4,1).
rest(4,2,2).
pair(4,1,2).
tier(4,10,0).
tier(4,0,1).
ranks(5,6). alone(5,5).
rest(5,5,5).
pair(5,0,1).
tier(5,11,0).
tier(5,8,1).
tier(5,9,2).
tier(5,3,3).
tier(5,5,4).
variable(1).
clause(1,(1)).
variable(2).
threshold(2,1).
addend(2,size(0),1).
variable(3).
threshold(3,1).
addend(3,size(1),1).
variable(4).
threshold(4,1).
addend(4,size(2),1).
variable(5).
threshold(5,1).
addend(5,size(3),1).
variable(6).
threshold(6,1).
addend(6,size(4),1).
variable(7).
threshold(7,1).
addend(7,size(5),1).
variable(8).
threshold(8,1).
addend(8,size(6),1).
variable(9).
threshold(9,1).
addend(9,sits(3,0),1).
variable(10).
threshold(10,1).
addend(10,sits(12,0),1).
variable(11).
clause(2,(-11;9)).
clause(3,(-11;10)).
clause(4,(11;-9;-10)).
variable(12).
threshold(12,1).
addend(12,sits(3,1),1).
variable(13).
threshold(13,1).
addend(13,sits(12,1),1).
variable(14).
clause(5,(-14;12)).
clause(6,(-14;13)).
clause(7,(14;-12;-13)).
variable(15).
threshold(15,1).
addend(15,sits(3,2),1).
variable(16).
threshold(16,1).
addend(16,sits(12,2),1).
variable(17).
clause(8,(-17;16)).
clause(9,(-17;15)).
clause(10,(17;-16;-15)).
variable(18).
threshold(18,1).
addend(18,sits(3,3),1).
variable(19).
threshold(19,1).
addend(19,sits(12,3),1).
variable(20).
clause(11,(-20;18)).
clause(12,(-20;19)).
clause(13,(20;-18;-19)).
variable(21).
threshold(21,1).
addend(21,sits(3,4),1).
variable(22).
threshold(22,1).
addend(22,sits(12,4),1).
variable(23).
clause(14,(-23;21)).
clause(15,(-23;22)).
clause(16,(23;-21;-22)).
variable(24).
threshold(24,1).
addend(24,sits(3,5),1).
variable(25).
threshold(25,1).
addend(25,sits(12,5),1).
variable(26).
clause(17,(-26;24)).
clause(18,(-26;25)).
clause(19,(26;-24;-25)).
variable(27).
threshold(27,1).
addend(27,sits(3,6),1).
variable(28).
threshold(28,1).
addend(28,sits(12,6),1).
variable(29).
clause(20,(-29;27)).
clause(21,(-29;28)).
clause(22,(29;-27;-28)).
variable(30).
clause(23,(-30;-29)).
clause(24,(-30;-26)).
clause(25,(-30;-23)).
clause(26,(-30;-20)).
clause(27,(-30;-17)).
clause(28,(-30;-14)).
clause(29,(-30;-11)).
clause(30,(30;29;26;23;20;17;14;11)).
clause(31,(30)).
model_id(211243504).
#show model_id/1.
