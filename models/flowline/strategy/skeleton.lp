% Lines of exactly m machines with at most b modules a head.
% G, H groups; K machines; J directions; L modules; D parts; S sides; R orientations.

machine(1..m). module(1..b). head(K,1..4) :- machine(K).

% A machine, then a direction, then a module: each chosen once for all that is tied at that level.
1 { chosen(C,K) : machine(K) } 1 :- same_machine(_,C).
on(G,K) :- same_machine(G,C), chosen(C,K).
1 { chosen(H,K,J) : direction(H,J) } 1 :- same_head(H,H), on(H,K).
under(G,K,J) :- same_head(G,H), chosen(H,K,J).
1 { at(G,K,J,L) : module(L) } 1 :- under(G,K,J).

{ used(K,J,L) : module(L) } :- head(K,J).
:- at(_,K,J,L), not used(K,J,L).
:- under(_,K,J), not used(K,J,1).
:- used(K,J,L), not at(_,K,J,L).
:- used(K,J,L), L > 1, not used(K,J,L-1).
:- machine(K), not 1 { used(K,J,1) } 3.

done(G,K) :- on(G,K).
done(G,K+1) :- done(G,K), K < m.
done(G,K,J,L) :- at(G,K,J,L), arc(G,_).
done(G,K,J,L+1) :- done(G,K,J,L), L < b.
:- arc(G,H), done(H,K), not done(G,K).
:- arc(G,H), at(H,K,J,L), not done(G,K-1), not done(G,K,J,L-1).

:- machine_rival(Q,_), machine(K), 2 { on(G,K) : machine_rival(Q,G) }.
:- head_rival(Q,_), head(K,J), 2 { under(G,K,J) : head_rival(Q,G) }.
:- module_rival(Q,_), head(K,J), module(L), 2 { at(G,K,J,L) : module_rival(Q,G) }.
:- no_turret(G,H), under(G,K,J), under(H,K,J), used(K,J,2).

works(D,S,K,J) :- under(G,K,J), cuts(G,D,S).
:- orientation(D,_), head(K,J), 2 { works(D,S,K,J) }.
:- cuts(_,D,S), machine(K), 2 { works(D,S,K,J) }.
1 { orient(D,K,R) : orientation(D,R) } 1 :- orientation(D,_), machine(K).
:- works(D,S,K,J), not orient(D,K,R) : reaches(D,R,S,J).

% Neighbouring modules with no arc between them can swap, at the same cost and time:
% keep the order in which the first has the lower group.
holds_lower(G,K,J,L) :- at(G,K,J,L), L < b.
holds_lower(G+1,K,J,L) :- holds_lower(G,K,J,L), same_head(G+1,_).
linked(K,J,L) :- arc(G,H), at(G,K,J,L), at(H,K,J,L+1).
:- at(G,K,J,L), L > 1, not holds_lower(G,K,J,L-1), not linked(K,J,L-1).

% What is paid for, besides the machines. A turret comes with its first two modules.
several(K,J) :- under(G,K,J), large(G).
several(K,J) :- head(K,J), 2 { under(G,K,J) : not large(G) }.
buys(head,(K,J)) :- used(K,J,1).
buys(single,(K,J)) :- used(K,J,1), not used(K,J,2), not several(K,J).
buys(box,(K,J)) :- several(K,J), not used(K,J,2).
buys(turret,(K,J)) :- used(K,J,2).
buys(module,(K,J,L)) :- used(K,J,L), L > 2.
buys(turn,(D,K)) :- orient(D,K,R), K < m, not orient(D,K+1,R).

price(head,H; single,S; box,B; turret,T; module,M; turn,R) :- prices(H,S,B,T,M,R).

#show at/4.
#show orient/3.


#program ceiling(c).
:- #sum { P,I,X : buys(I,X), price(I,P) } > c.


% Rounded prices let a line through that is no cheaper: forbid buying as much again.
#program no_cheaper(n).
:- not fewer(n).
bought(n,(single,S; box,B; turret,T; module,M; turn,R)) :- bought(n,S,B,T,M,R).
fewer(n) :- bought(n,(I,N)), #count { X : buys(I,X) } < N.


% A module's time on a part is at least level V, and so at least every level below.
#program times.
lasts(D,K,J,L,V) :- at(G,K,J,L), alone(G,D,V).
lasts(D,K,J,L,V) :- at(G,K,J,L), at(H,K,J,L), jointly(G,H,D,V).
lasts(D,K,J,L,U) :- lasts(D,K,J,L,V), level(D,J,U,V,_), U > 0.
busy(D,K,J) :- works(D,_,K,J).
rotates(D,K,J,L) :- busy(D,K,J), used(K,J,L), L > 1.


% Round n adds thresholds T on the machines' times, and charges each step the highest that it reaches.
#program thresholds(n).
slow(D,K,T) :- threshold(n,D,T), busy(D,K,J),
    #sum { W,L,V : lasts(D,K,J,L,V), level(D,J,_,V,W); W,L : rotates(D,K,J,L), rotation(L,W) } >= T.
:- next(n,D,T,U), slow(D,K,U), not slow(D,K,T).
takes(P,T) :- new_rung(n,P,T), loads(P,D,K), slow(D,K,T).
:- #sum { W,P,T : takes(P,T), charge(n,P,T,W) } > budget.


% Rounded times let a line through that is too slow: forbid heads that are all at least as slow again.
#program no_faster(n).
faster(n,D,K,J) :- strokes(n,D,K,N,V), busy(D,K,J), #count { L : lasts(D,K,J,L,U), U >= V } < N.
as_slow(n,D,K) :- slowest(n,D,K,L), busy(D,K,J), used(K,J,L), not faster(n,D,K,J).
:- as_slow(n,D,K) : slowest(n,D,K,_).
