% The numbers that costs and the user's expressions read. Number X is the count of the atoms unit(X,_).

unit(copies(K,P),I)   :- reads(copies(K,P)), copy(K,P,I).
unit(seats(K,P,G),J)  :- reads(seats(K,P,G)), seat(K,P,G,J).
unit(pays(G,K),(P,J)) :- reads(pays(G,K)), seat(K,P,G,J).
