\restrict a1B2
SET client_encoding = 'UTF8';
CREATE TABLE public.t (a text, b numeric(9,2), c boolean, d timestamp with time zone);
COPY public.t (a, b, c, d) FROM stdin;
it's; -- "no" comment	1.50	t	2026-01-31 08:00:00+01
a\tb\\N\305\201	7	f	\N
	\N	\N	\N
\.
COPY t (a, b) FROM STDIN WITH (FORMAT csv, HEADER true);
a,b
"two
lines, ""quoted"" ",3
\.
