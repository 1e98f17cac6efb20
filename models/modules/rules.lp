% Where along the line a task can be done, and in which modules.
%
% product(P)  task(I)  module(M)  position(E)  precedes(P,I,J)  on_machine(E,K)  max_tasks(N)
% earliest(P,I,K) and latest(P,I,K) are the window of equation (14), from the times in the precedence closure.

before(P,I,J) :- precedes(P,I,J).
before(P,I,K) :- before(P,I,J), precedes(P,J,K).

% A task and all before it fill positions as well as time. So do a task and all after it.
positions(N) :- N = #count { E : position(E) }.
positions_before(P,I,C/N) :- product(P), task(I), max_tasks(N), C = #count { J : before(P,J,I) }.
positions_after(P,I,C/N) :- product(P), task(I), max_tasks(N), C = #count { J : before(P,I,J) }.

in_window(P,I,E) :-
    earliest(P,I,First), latest(P,I,Last), on_machine(E,First..Last),
    positions_before(P,I,Before), positions_after(P,I,After), positions(N), Before < E, E <= N - After.

% Modules can be numbered in the order of their first tasks. A task is in one module a product at most, so
% the modules that hold the I-th task are then among the first I * products.
may_hold(M,I) :- module(M), task(I), products(N), M <= I * N.

keep_x(I,M) :- may_hold(M,I).
keep_z(P,I,M,E) :- in_window(P,I,E), may_hold(M,I).
