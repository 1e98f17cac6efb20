% P, Q operations; G, H groups; K machines; J directions; L modules; D parts; S sides; C cliques.

% Operations that must share a module form a group, named after its first operation, and share their variables.
link(module,P,Q) :- one_module(P,Q).
link(head,P,Q) :- one_head(P,Q).
link(head,P,Q) :- link(module,P,Q).
link(machine,P,Q) :- one_machine(P,Q).
link(machine,P,Q) :- link(head,P,Q).
link(V,Q,P) :- link(V,P,Q).
tied((module;head;machine),P,P) :- operation(P).
tied(V,P,R) :- tied(V,P,Q), link(V,Q,R).
follower(P) :- tied(module,P,Q), Q < P.
group(P,G) :- tied(module,P,G), not follower(G).
same_X(P,K,J,L,G,K,J,L) :- group(P,G), P != G, machine(K), usable(G,J), module(L).

% A direction must be allowed for everything on the head, and some orientation must turn each side to it.
reached(P,J) :- allows(P,J), on_side(P,D,S), reaches(D,_,S,J).
blocked(P,J) :- tied(head,P,Q), direction(J), not reached(Q,J).
usable(P,J) :- operation(P), direction(J), not blocked(P,J).

% Pairs of groups that the cliques, the sides or the directions keep from sharing.
cuts(G,D,S) :- group(P,G), on_side(P,D,S).
meets(G,H) :- usable(G,J), usable(H,J), group(G,G), group(H,H).
rivals(machine,G,H) :- machine_rival(C,G), machine_rival(C,H), G != H.
rivals(head,G,H) :- head_rival(C,G), head_rival(C,H), G != H.
rivals(head,G,H) :- group(G,G), group(H,H), not meets(G,H).
rivals(head,G,H) :- cuts(G,D,S), cuts(H,D,T), S != T.
rivals(V,G,H) :- rivals(V,F,H), tied(V,F,G), group(G,G), V != module.
rivals(V,H,G) :- rivals(V,G,H).
rivals(head,G,H) :- rivals(machine,G,H).
rivals(module,G,H) :- module_rival(C,G), module_rival(C,H), G != H.
rivals(module,G,H) :- rivals(head,G,H).

% Each arc moves on by a module, or by a machine where the head is full or cannot be shared.
arc(G,H) :- precedes(P,Q), group(P,G), group(Q,H).
from(G,1,1) :- group(G,G).
from(H,K,L+1) :- from(G,K,L), arc(G,H), module(L+1).
from(H,K+1,1) :- from(G,K,L), arc(G,H), machine(K), not module(L+1).
from(H,K+1,1) :- from(G,K,_), arc(G,H), machine(K), rivals(head,G,H).
from(H,K,1) :- from(G,K,_), tied(machine,G,H), group(H,H).
until(H,K,L) :- group(H,H), machine(K), not machine(K+1), top(L).
until(G,K,L-1) :- until(H,K,L), arc(G,H), L > 1.
until(G,K-1,L) :- until(H,K,1), arc(G,H), machine(K), top(L).
until(G,K-1,L) :- until(H,K,_), arc(G,H), machine(K), top(L), rivals(head,G,H).
until(G,K,L) :- until(H,K,_), tied(machine,G,H), group(G,G), top(L).
top(L) :- module(L), not module(L+1).
outside(G,K,L) :- from(G,K0,L0), machine(K), module(L), (K,L) < (K0,L0).
outside(G,K,L) :- until(G,K0,L0), machine(K), module(L), (K,L) > (K0,L0).

keep_X(P,K,J,L) :- group(P,G), usable(G,J), machine(K), module(L), not outside(G,K,L).

% A clique's row stands for the rows of all its pairs.
add_module_clique(C,K,J,L) :- module_rival(C,G), keep_X(G,K,J,L).
add_head_clique(C,K,J) :- head_rival(C,G), keep_X(G,K,J,_).
add_machine_clique(C,K) :- machine_rival(C,G), keep_X(G,K,_,_).
add_group_side(G,D,S,K,J) :- cuts(G,D,S), keep_X(G,K,J,_).
add_reach_clique(D,S,K,J) :- add_group_side(_,D,S,K,J).
skip_reach(D,R,S,K,J) :- add_reach_clique(D,S,K,J), rank(D,R).
add_turned(D,K,R) :- rank(D,R), machine(K), machine(K+1).
skip_turned_up(D,K) :- add_turned(D,K,_).
skip_turned_down(D,K) :- add_turned(D,K,_).
parted(V,P,Q) :- rivals(V,G,H), group(P,G), group(Q,H).
skip_apart_module(P,Q,K,J,L) :- two_modules(P,Q), parted(module,P,Q), keep_X((P;Q),K,J,L).
skip_common_feed(P,Q,K,J,L) :- no_feed(P,Q), parted(module,P,Q), keep_X((P;Q),K,J,L).
skip_apart_turret(P,Q,K,J) :- no_turret(P,Q), parted(head,P,Q), machine(K), direction(J).
skip_apart_machine(P,Q,K) :- two_machines(P,Q), parted(machine,P,Q), machine(K).

% An arc that a longer chain implies needs no rows.
chain(G,H) :- arc(G,F), arc(F,H).
chain(G,H) :- chain(G,F), arc(F,H).
skip_precedence(P,Q,K,J,L) :- precedes(P,Q), group(P,G), group(Q,H), chain(G,H), keep_X(Q,K,J,L).

% Two operations need a row for their time only if they can share a module and slow each other's groups down.
% Of such pairs between two groups, the slowest will do.
pair(G,H,D,(V,P,Q)) :- time_rank(P,Q,V), of_part(P,D), group(P,G), group(Q,H), G <= H.
pair(H,G,D,(V,P,Q)) :- time_rank(P,Q,V), of_part(P,D), group(P,G), group(Q,H), G > H.
slowest(G,H,D,A) :- pair(G,H,D,_), A = #max { B : pair(G,H,D,B) }.
timed(P,Q) :- slowest(G,G,_,(_,P,Q)).
timed(P,Q) :- slowest(G,H,D,(V,P,Q)), slowest(G,G,D,(U,_,_)), slowest(H,H,D,(W,_,_)), V > U, V > W,
    not rivals(module,G,H).
skip_joint_stroke_time(D,P,Q,K,J,L) :- of_part(P,D), of_part(Q,D), P < Q, not timed(P,Q), keep_X((P;Q),K,J,L).
