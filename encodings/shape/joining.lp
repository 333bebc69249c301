% Consent to join: a coalition is closed to a color if one of its members would lose by it. Facts:
%
%   asks_joined(X).       concept X needs this consent
%   loses(G,K,C).         G ranks K above K with one more agent of color C

#defined asks_joined/1. #defined loses/3.

% A vote belongs to one coalition.
apart.
closed(X,K,P,C) :- asks_joined(X), seat(K,P,G,1), loses(G,K,C).
