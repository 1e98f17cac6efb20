% Is there a design with at most a given number of modules? The hybrid form's exact search.
%
% task(I)  product(P)  arc(P,I,J)  cycle(C)  max_tasks(N)  most_modules(N)
% time(P,I,T) covers the whole family, even when product/1 asks for one line only.
% same(P,I,J), with I < J, says that two tasks are in one module of P's line. It comes from the
% part `listed` or from the part `free`.

% Times too fine for 32 bits arrive rounded down. A set S of tasks that fitted only for that reason comes
% back as too_long(S,P) and culprit(S,I).

#defined arc/3. #defined same/3. #defined too_long/2. #defined culprit/2.

mate(P,I,J) :- same(P,I,J).
mate(P,J,I) :- same(P,I,J).
follower(P,J) :- same(P,I,J).

% The modules of a line form no cycle. An arc that leaves a module leads to all of the next one.
leads(P,I,J) :- arc(P,I,J), not mate(P,I,J).
leads(P,I,K) :- arc(P,I,J), not mate(P,I,J), mate(P,J,K), K != I.
#edge ((P,I),(P,J)) : leads(P,I,J).

#show same/3.


#program listed.
% Choose among candidates: holds(M,I)  may_share(M,Waste)  may_own(M,Waste)  user(M,P)  allowance(Waste)

#defined may_share/2. #defined may_own/2. #defined user/2. #defined holds/2.

{ shared(M) } :- may_share(M,_).
{ own(P,M) } :- user(M,P).
owned(M) :- own(_,M).
:- owned(M), own(P,M) : product(P).

in_shared(I) :- shared(M), holds(M,I).
:- task(I), 2 { shared(M) : holds(M,I) }.
:- product(P), task(I), not 1 { in_shared(I); own(P,M) : holds(M,I) } 1.

together(I,J) :- shared(M), holds(M,I), holds(M,J), I < J.
same(P,I,J) :- together(I,J), product(P).
same(P,I,J) :- own(P,M), holds(M,I), holds(M,J), I < J.

:- most_modules(N), #count { M : shared(M); M : owned(M) } > N.
:- allowance(A), #sum { W,M : shared(M), may_share(M,W); W,M : owned(M), may_own(M,W) } > A.


#program free.
% Too many candidates to list: choose pairs. partner(I,J)  all_shared

#defined partner/2. #defined all_shared/0.

{ same(P,I,J) } :- product(P), partner(I,J).
:- mate(P,I,J), mate(P,I,K), J < K, not same(P,J,K).
:- product(P), task(I), max_tasks(N), #count { J : mate(P,I,J) } >= N.
:- product(P), time(Q,I,T), cycle(C), #sum { U,J : mate(P,I,J), time(Q,J,U) } > C - T.
:- product(P), too_long(S,_), culprit(S,I), mate(P,I,J) : culprit(S,J), J != I.

% A module is counted at its first task, in the first line that uses it.
differs(P,Q,I) :- mate(P,I,J), not mate(Q,I,J), product(Q), Q < P.
differs(P,Q,I) :- mate(Q,I,J), not mate(P,I,J), product(P), Q < P.
:- all_shared, differs(_,_,_).
new(P,I) :- product(P), task(I), not follower(P,I), differs(P,Q,I) : product(Q), Q < P.
:- most_modules(N), #count { P,I : new(P,I) } > N.
:- most_modules(N), product(P), #count { I : task(I), not follower(P,I) } > N.


#program machines.
% window(P,I,First,Last)  machine(K)  due(P,K,Time): the work that machines 1 to K must do  positions(N)

#defined positions/1. #defined due/3.

{ by(P,I,First..Last-1) } :- window(P,I,First,Last).
by(P,I,K) :- window(P,I,_,Last), machine(K), K >= Last.
:- by(P,I,K), machine(K+1), not by(P,I,K+1).
on(P,I,K) :- by(P,I,K), not by(P,I,K-1).
:- window(_,_,First,Last), First > Last.

:- arc(P,I,J), by(P,J,K), not by(P,I,K).
:- mate(P,I,J), by(P,J,K), not by(P,I,K).

:- product(P), machine(K), cycle(C), #sum { T,I : on(P,I,K), time(P,I,T) } > C.
:- due(P,K,Time), #sum { T,I : by(P,I,K), time(P,I,T) } < Time.
:- product(P), machine(K), positions(N), #count { I : on(P,I,K), not follower(P,I) } > N.

:- too_long(S,P), product(P), machine(K), on(P,I,K) : culprit(S,I).

#show on/3.
