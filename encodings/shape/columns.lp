% Columns: shapes that all classes of a color rank alike share their seats. A column has a number L, like a shape,
% with stay(G,L,R) for its classes and seat(L,1,G,J) for their agents. Facts:
%
%   column(L,K,C).        the seats of color C that the classes of shape K leave empty are filled from column L
%
% A shape keeps stay(G,K,R) only for the classes that it tempts: they may have to sit in its only copy.

#defined column/3.

shares_seats(K,C) :- column(_,K,C).
in_use(L)         :- column(L,K,_), copy(K,1,1).
{ seat(L,1,G,1..N) } :- in_use(L), stay(G,L,_), class(G,_,N).

% No shape is too full, and together the shapes of a column are filled.
:- column(_,K,C), #sum { 1,G,J : seat(K,1,G,J), class(G,C,_); -H,I : copy(K,1,I), heads(K,C,H) } > 0.
is_column(L) :- column(L,_,_).
:- is_column(L),
   #sum {  1,G,J   : seat(L,1,G,J);
           1,K,G,J : column(L,K,C), seat(K,1,G,J), class(G,C,_);
          -H,K,I   : column(L,K,C), copy(K,1,I), heads(K,C,H) } != 0.
