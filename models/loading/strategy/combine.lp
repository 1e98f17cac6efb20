% Combine one pattern for each machine into a plan that pays as little as possible above the LP bound.
%
% pattern(P, M, Extra)   P is a set of operations for machine M, at a reduced cost of Extra
% does(P, O)             P holds operation O
% operation(O, J)        O belongs to job J
% if_chosen(J, Extra)    the reduced cost of choosing J;  if_left(J, Extra): of leaving it out
% worth(J, W), least(W)  profits in whole steps, and the least profit that a plan must earn
% digit(W, Extra)        a binary digit of the profit above the least, and its reduced cost

{ use(P) : pattern(P, M, _) } = 1 :- machine(M).
{ chosen(J) } :- operation(_, J).

done(O) :- use(P), does(P, O).
:- operation(O, _), 2 { use(P) : does(P, O) }.
:- operation(O, J), chosen(J), not done(O).
:- operation(O, J), not chosen(J), done(O).

:- least(L), #sum { W, J : chosen(J), worth(J, W) } < L.
{ surplus(W) } :- digit(W, _).
:- least(L), digit(1, _), #sum { W, J : chosen(J), worth(J, W); -W : surplus(W) } != L.

#minimize { E, pattern, P : use(P), pattern(P, _, E);
            E, job, J : chosen(J), if_chosen(J, E);
            E, job, J : not chosen(J), if_left(J, E);
            E, digit, W : surplus(W), digit(W, E) }.

#show use/1.
