% A second view of the lines in skeleton.lp, for proofs about cost. A head or a module is named after its first
% group instead of its place, so what is learnt about it holds on every machine and in every direction.
% G, H groups; F the first group of a module or a head.

#program partition.
1 { module_of(G,F) : may_share_module(G,F) } 1 :- same_head(G,_).
1 { head_of(G,F) : may_share_head(G,F) } 1 :- same_head(G,_).
:- module_of(G,F), not module_of(F,F).
:- head_of(G,F), not head_of(F,F).
:- head_of(F,F), not module_of(F,F).
:- module_of(G,H), G != H, head_of(H,F), not head_of(G,F).

% The rules that do not depend on places, again.
:- module_of(G,F), module_of(H,F), module_conflict(G,H).
:- head_of(G,F), head_of(H,F), head_conflict(G,H).
:- same_head(G,H), head_of(G,F), not head_of(H,F).
further(G,F) :- module_of(G,G), head_of(G,F), G != F.
turret(F) :- further(_,F).
:- head_of(F,F), b { further(G,F) }.
:- no_turret(G,H), head_of(G,F), head_of(H,F), turret(F).

% Both views show the same line.
faces(G,J) :- under(G,_,J).
in_turn(G,L) :- at(G,_,_,L).
:- head_of(G,F), G != F, on(G,K), not on(F,K).
:- head_of(G,F), G != F, faces(G,J), not faces(F,J).
:- head_of(G,F), G != F, faces(F,J), not faces(G,J).
:- module_of(G,F), G != F, in_turn(G,L), not in_turn(F,L).
:- head(K,J), 2 { under(F,K,J) : head_of(F,F) }.
:- head(K,J), module(L), 2 { at(F,K,J,L) : module_of(F,F) }.

% Each price comes in layers, so that a choice which is partly made is already partly paid for.
many(F) :- head_of(G,F), G != F.
many(F) :- head_of(F,F), large(F).
pays(P,module,F) :- module_of(F,F), any_module_price(P).
pays(P,further,G) :- further(G,_), further_price(P).
pays(P,head,F) :- head_of(F,F), any_head_price(P).
pays(P,single,F) :- head_of(F,F), not many(F), single_price(P).
pays(P,many,F) :- many(F), many_price(P).
pays(P,box,F) :- many(F), not turret(F), box_price(P).
pays(P,turret,F) :- turret(F), turret_price(P).
pays(P,turn,X) :- buys(turn,X), price(turn,P).

#minimize { P,I,X : pays(P,I,X) }.


#program partition_ceiling(c).
:- #sum { P,I,X : pays(P,I,X) } > c.
