% The numbers that costs and the user's expressions read. Number X is the count of the atoms unit(X,_).

unit(leads(A),A)       :- reads(leads(A)), leads(A).
unit(size(A),K)        :- reads(size(A)), with(A,K).
unit(with(A,K),K)      :- reads(with(A,K)), with(A,K).
unit(one_of(A,K,Z),K)  :- reads(one_of(A,K,Z)), with(A,K), size(A,Z).
