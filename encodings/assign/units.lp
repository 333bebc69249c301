% The numbers that costs and the user's expressions read. Number X is the count of the atoms unit(X,_).

unit(sits(A,S),A)  :- reads(sits(A,S)), sits(A,S).
unit(lone(A),A)    :- reads(lone(A)), lone(A).
unit(size(S),A)    :- reads(size(S)), sits(A,S).
unit(heads(S,C),A) :- reads(heads(S,C)), sits(A,S), has_color(A,C).

% The agents of class G who have rank R.
unit(pays(G,R),A) :- reads(pays(G,R)), agent(A,G), sits(A,S), within(G,S,nobody,R), not within(G,S,nobody,R-1).
unit(pays(G,R),A) :- reads(pays(G,R)), agent(A,G), lone(A), alone(G,R).
