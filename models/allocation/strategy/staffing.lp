% Staff every operation in every state, with the fewest acquisitions.
% U states; O operations; W workstations; M resources; I either of those; F properties; G groups that overlap.

1 { uses(U,O,W) : may_place(O,W), up(U,W) } 1 :- state(U), needs(O,_).
{ uses(U,O,M) } :- needs(O,F), supplier(F,_,M), up(U,M).
{ acquired(M,F) } :- can_acquire(M,F).
able(M,F) :- has(M,F).
able(M,F) :- acquired(M,F).

supplied(U,O,F) :- needs(O,F), uses(U,O,M), able(M,F).
:- state(U), needs(O,F), not supplied(U,O,F).
allowed(W,M) :- supplier(_,W,M).
:- uses(U,O,M), allowed(_,M), not uses(U,O,W) : allowed(W,M).
:- state(U), limit(I,N), larger(G,N), #count { O : uses(U,O,I), group(G,O) } > N.

#minimize { 1,M,F : acquired(M,F) }.
#heuristic acquired(M,F) : can_acquire(M,F). [1,false]
#show uses/3.
#show acquired/2.
