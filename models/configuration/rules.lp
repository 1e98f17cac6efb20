% The pairs of a product and a machine that can take part in a plan.
%
% bz(I, K)         machine K can make product I        gz(I, K)         K is set up for I now
% hz(I)            I has a demand                      running(K)       K is not down
% az(I, K, J)      the set-up mounts tool J            uz(J)            J has a copy
% too_slow(I, K)   one piece exceeds K's usable time   too_bulky(I, K)  the tools exceed K's slots

lacks_tool(I, K) :- az(I, K, J), not uz(J).

usable(I, K) :- bz(I, K), hz(I), running(K), not lacks_tool(I, K), not too_slow(I, K), not too_bulky(I, K).

keep_X(I, K) :- usable(I, K).
keep_Y(I, K) :- usable(I, K), not gz(I, K).

% Zc is kept for every installed pair: removing one that cannot stay is still a changeover.
