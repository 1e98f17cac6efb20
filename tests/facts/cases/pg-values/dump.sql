--
-- PostgreSQL database dump
--


-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: file_fdw; Type: EXTENSION; Schema: -; Owner: -
--

CREATE EXTENSION IF NOT EXISTS file_fdw WITH SCHEMA public;


--
-- Name: EXTENSION file_fdw; Type: COMMENT; Schema: -; Owner: 
--

COMMENT ON EXTENSION file_fdw IS 'foreign-data wrapper for flat file access';


--
-- Name: f; Type: SERVER; Schema: -; Owner: postgres
--

CREATE SERVER f FOREIGN DATA WRAPPER file_fdw;


ALTER SERVER f OWNER TO postgres;

SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: t1; Type: TABLE; Schema: public; Owner: postgres
--

CREATE TABLE public.t1 (
    n text,
    hours numeric,
    valid_to timestamp without time zone
);


ALTER TABLE public.t1 OWNER TO postgres;

--
-- Name: t2; Type: TABLE; Schema: public; Owner: postgres
--

CREATE TABLE public.t2 (
    n text,
    hours interval
);


ALTER TABLE public.t2 OWNER TO postgres;

--
-- Name: t3; Type: TABLE; Schema: public; Owner: postgres
--

CREATE TABLE public.t3 (
    n text,
    hours money
);


ALTER TABLE public.t3 OWNER TO postgres;

--
-- Name: t4; Type: TABLE; Schema: public; Owner: postgres
--

CREATE TABLE public.t4 (
    n text,
    m numeric,
    hours numeric GENERATED ALWAYS AS ((m / (60)::numeric)) STORED
);


ALTER TABLE public.t4 OWNER TO postgres;

--
-- Name: t5; Type: FOREIGN TABLE; Schema: public; Owner: postgres
--

CREATE FOREIGN TABLE public.t5 (
    n text,
    hours numeric
)
SERVER f
OPTIONS (
    filename 'x.csv',
    format 'csv'
);


ALTER FOREIGN TABLE public.t5 OWNER TO postgres;

--
-- Data for Name: t1; Type: TABLE DATA; Schema: public; Owner: postgres
--

COPY public.t1 (n, hours, valid_to) FROM stdin;
a	1.5	infinity
\.


--
-- Data for Name: t2; Type: TABLE DATA; Schema: public; Owner: postgres
--

COPY public.t2 (n, hours) FROM stdin;
a	01:30:00
b	1 day 02:00:00
\.


--
-- Data for Name: t3; Type: TABLE DATA; Schema: public; Owner: postgres
--

COPY public.t3 (n, hours) FROM stdin;
a	$1,234.50
b	-$3.00
\.


--
-- Data for Name: t4; Type: TABLE DATA; Schema: public; Owner: postgres
--

COPY public.t4 (n, m) FROM stdin;
a	90
\.


--
-- PostgreSQL database dump complete
--


