% What the algebra alone does not show: an operation fits a workstation only if all its needs can be met there.

may_acquire :- not question(q1), not question(q3).
qualified(M,F) :- has(M,F).
qualified(M,F) :- can_acquire(M,F), may_acquire.

offers(U,W,M,F) :- allowed(W,M), qualified(M,F), resource_up(U,M), workstation_up(U,W).
covers(U,W,F) :- offers(U,W,_,F).

considered(U,W,O) :- needs(O,F), covers(U,W,F).
lacking(U,W,O) :- considered(U,W,O), needs(O,F), not covers(U,W,F).

keep_Z(U,W,O) :- considered(U,W,O), not lacking(U,W,O).
keep_X(U,M,O,F) :- keep_Z(U,W,O), needs(O,F), offers(U,W,M,F).

% A need has one supplier, so a row for each need replaces the large coefficients of engaged and placed.
add_engaged_each(U,M,O,F) :- keep_X(U,M,O,F).
skip_engaged(U,M,O) :- keep_X(U,M,O,_).
add_placed_each(U,W,O,F) :- keep_Z(U,W,O), needs(O,F).
skip_placed(U,W,O) :- keep_Z(U,W,O).
