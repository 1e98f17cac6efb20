% The jobs and routes that can take part in a plan.
%
% part_of(J, O)   job J has operation O
% fits(J, O, M)   O has a route to machine M that fits its slots and, without overtime, its time

placeable(J, O) :- fits(J, O, _).
stranded(J) :- part_of(J, O), not placeable(J, O).

keep_y(J) :- job(J), not stranded(J).
keep_x(J, O, M) :- fits(J, O, M), not stranded(J).
