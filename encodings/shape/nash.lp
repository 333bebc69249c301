% Nash stability: no coalition is closed.

% It does not matter who shares a coalition with whom, so all copies of a shape are one pool.
pool(K,1,M) :- shape(K,_,M).
