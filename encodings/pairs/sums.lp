% Where an additive agent A gains: by being alone, or by joining the coalition of B.

gains_alone(A) :- additive(A), #sum { V,K : with(A,K), worth(A,K,V), K != A } < 0.
gains(A,B)     :- additive(A), agent(B), B != A,
                  #sum {  V,K,there : with(B,K), worth(A,K,V), K != A;
                         -V,K,here  : with(A,K), worth(A,K,V), K != A } > 0.
