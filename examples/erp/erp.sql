-- A small ERP database for PostgreSQL, MariaDB, MySQL or SQLite; map.toml maps it to the model `allocation`.
-- The open orders and active assets are the example of J. Wikarek and P. Sitek, Applied Sciences 12(14), 6933, 2022.
-- The names are made up, as are the closed orders and the retired asset, which the map must leave out.

CREATE TABLE order_status (
  code CHAR(3) PRIMARY KEY,
  label VARCHAR(40) NOT NULL,
  is_open CHAR(1) NOT NULL
);
INSERT INTO order_status VALUES
  ('REL', 'Released', 'Y'),
  ('PLN', 'Planned', 'Y'),
  ('CAN', 'Cancelled', 'N'),
  ('DON', 'Done', 'N');

CREATE TABLE sales_order (
  id INTEGER PRIMARY KEY,
  order_no VARCHAR(12) NOT NULL UNIQUE,
  status CHAR(3) NOT NULL REFERENCES order_status (code),
  net_cents BIGINT NOT NULL,
  entered_on DATE NOT NULL,
  note VARCHAR(200)
);
INSERT INTO sales_order VALUES
  (1, '00711', 'REL', 2000000, '2026-01-05', NULL),
  (2, '00712', 'REL', 1800000, '2026-01-06', 'Buyer''s drawing; rev. B'),
  (3, '00713', 'REL', 8000000, '2026-01-07', NULL),
  (4, '00714', 'PLN', 8000000, '2026-01-08', NULL),
  (5, '00715', 'PLN', 5000000, '2026-01-09', NULL),
  (6, '00716', 'PLN', 5000000, '2026-01-10', NULL),
  (7, '00717', 'CAN', 9900000, '2026-01-12', 'Withdrawn'),
  (8, '00690', 'DON', 4500000, '2025-11-03', NULL);

CREATE TABLE routing_step (
  id INTEGER PRIMARY KEY,
  order_id INTEGER NOT NULL REFERENCES sales_order (id),
  step_no SMALLINT NOT NULL,
  setup_minutes INTEGER NOT NULL,
  run_minutes INTEGER NOT NULL
);
INSERT INTO routing_step VALUES
  (1, 1, 10, 30, 210), (2, 1, 20, 30, 210), (3, 1, 30, 30, 210), (4, 1, 40, 30, 210),
  (5, 1, 50, 30, 450), (6, 2, 10, 30, 210), (7, 2, 20, 30, 210), (8, 2, 30, 30, 210),
  (9, 2, 40, 30, 210), (10, 2, 50, 30, 450), (11, 3, 10, 30, 210), (12, 3, 20, 30, 210),
  (13, 3, 30, 30, 210), (14, 4, 10, 30, 210), (15, 4, 20, 30, 210), (16, 4, 30, 30, 450),
  (17, 5, 10, 30, 210), (18, 5, 20, 30, 450), (19, 6, 10, 30, 210), (20, 6, 20, 30, 450),
  (21, 7, 10, 30, 210), (22, 8, 10, 30, 450);

CREATE TABLE capability (
  id INTEGER PRIMARY KEY,
  name VARCHAR(40) NOT NULL
);
INSERT INTO capability VALUES
  (1, 'Turning'), (2, 'Milling'), (3, 'Drilling'), (4, 'Assembly'),
  (5, 'Testing'), (6, 'Chuck'), (7, 'Vice'), (8, 'Jig'),
  (9, 'Press'), (10, 'Riveter'), (11, 'Welder'), (12, 'Gauge');

CREATE TABLE step_capability (
  step_id INTEGER NOT NULL REFERENCES routing_step (id),
  capability_id INTEGER NOT NULL REFERENCES capability (id)
);
INSERT INTO step_capability VALUES
  (1, 1), (1, 6), (2, 2), (2, 7), (3, 5), (3, 12), (4, 4), (4, 9),
  (5, 5), (5, 12), (6, 2), (6, 7), (7, 1), (7, 6), (8, 3), (8, 8),
  (9, 4), (9, 10), (10, 5), (10, 12), (11, 1), (11, 6), (12, 2), (12, 7),
  (13, 5), (13, 12), (14, 4), (14, 10), (15, 1), (15, 6), (16, 5), (16, 12),
  (17, 1), (17, 6), (18, 4), (18, 11), (19, 4), (19, 9), (20, 5), (20, 12),
  (21, 1), (22, 4);

CREATE TABLE asset_type (
  code CHAR(2) PRIMARY KEY,
  label VARCHAR(40) NOT NULL
);
INSERT INTO asset_type VALUES
  ('CR', 'Crew'), ('TL', 'Tool set'), ('WC', 'Work centre');

CREATE TABLE asset (
  id INTEGER PRIMARY KEY,
  tag VARCHAR(20) NOT NULL UNIQUE,
  type CHAR(2) NOT NULL REFERENCES asset_type (code),
  parallel_jobs SMALLINT NOT NULL,
  hourly_rate DECIMAL(9, 2) NOT NULL,
  retired_on DATE
);
INSERT INTO asset VALUES
  (1, 'Crew 1', 'CR', 1, 200.00, NULL),
  (2, 'Crew 2', 'CR', 1, 150.00, NULL),
  (3, 'Crew 3', 'CR', 1, 150.00, NULL),
  (4, 'Crew 4', 'CR', 1, 100.00, NULL),
  (5, 'Crew 5', 'CR', 1, 200.00, NULL),
  (6, 'Crew 6', 'CR', 1, 150.00, NULL),
  (7, 'Crew 7', 'CR', 1, 200.00, NULL),
  (8, 'Crew 8', 'CR', 1, 140.00, NULL),
  (9, 'Tools 1', 'TL', 2, 60.00, NULL),
  (10, 'Tools 2', 'TL', 2, 50.00, NULL),
  (11, 'Tools 3', 'TL', 2, 50.00, NULL),
  (12, 'Tools 4', 'TL', 2, 90.00, NULL),
  (13, 'Tools 5', 'TL', 2, 80.00, NULL),
  (14, 'Tools 6', 'TL', 3, 40.00, NULL),
  (15, 'Crew 9', 'CR', 4, 12.50, '2025-06-30'),
  (101, 'Łódź 1', 'WC', 2, 600.00, NULL),
  (102, 'Łódź 2', 'WC', 2, 400.00, NULL),
  (103, 'Łódź 3', 'WC', 2, 400.00, NULL),
  (104, 'Köln A', 'WC', 3, 300.00, NULL),
  (105, 'Köln B', 'WC', 4, 300.00, NULL);

CREATE TABLE asset_capability (
  asset_id INTEGER NOT NULL REFERENCES asset (id),
  capability_id INTEGER NOT NULL REFERENCES capability (id),
  grade CHAR(1) NOT NULL  -- Q qualified, T can be trained, X expired
);
INSERT INTO asset_capability VALUES
  (1, 1, 'Q'), (1, 2, 'Q'), (1, 3, 'Q'), (1, 4, 'Q'),
  (2, 1, 'Q'), (2, 2, 'Q'), (2, 3, 'Q'), (2, 4, 'Q'),
  (3, 1, 'Q'), (3, 2, 'Q'), (3, 3, 'Q'), (3, 4, 'Q'),
  (4, 1, 'Q'), (4, 2, 'Q'), (4, 3, 'Q'), (4, 4, 'Q'),
  (5, 4, 'Q'), (6, 4, 'Q'), (6, 5, 'Q'), (7, 5, 'Q'),
  (8, 4, 'Q'), (8, 5, 'Q'), (9, 6, 'Q'), (10, 7, 'Q'),
  (11, 8, 'Q'), (12, 9, 'Q'), (12, 10, 'Q'), (12, 11, 'Q'),
  (13, 9, 'Q'), (13, 10, 'Q'), (14, 12, 'Q'), (5, 5, 'X'),
  (15, 1, 'Q'), (15, 4, 'Q');

CREATE TABLE asset_location (
  asset_id INTEGER NOT NULL REFERENCES asset (id),
  work_centre_id INTEGER NOT NULL REFERENCES asset (id)
);
INSERT INTO asset_location VALUES
  (1, 101), (2, 101), (3, 101), (4, 101), (9, 101), (10, 101), (11, 101), (1, 102),
  (2, 102), (3, 102), (4, 102), (9, 102), (10, 102), (11, 102), (1, 103), (2, 103),
  (3, 103), (4, 103), (9, 103), (10, 103), (11, 103), (5, 104), (6, 104), (7, 104),
  (8, 104), (11, 104), (12, 104), (13, 104), (5, 105), (6, 105), (7, 105), (8, 105),
  (14, 105), (15, 101), (15, 104);

CREATE TABLE step_overlap (
  step_id INTEGER NOT NULL REFERENCES routing_step (id),
  other_step_id INTEGER NOT NULL REFERENCES routing_step (id)
);
INSERT INTO step_overlap VALUES
  (1, 2), (1, 11), (1, 14), (1, 19), (2, 1), (2, 11), (2, 14), (2, 19),
  (3, 6), (3, 12), (3, 15), (3, 20), (4, 8), (4, 16), (5, 10), (5, 18),
  (6, 3), (6, 12), (6, 15), (6, 20), (7, 16), (8, 4), (8, 16), (9, 13),
  (9, 17), (10, 5), (10, 18), (11, 1), (11, 2), (11, 14), (11, 19), (12, 3),
  (12, 6), (12, 15), (12, 20), (13, 9), (13, 17), (14, 1), (14, 2), (14, 11),
  (14, 19), (15, 3), (15, 6), (15, 15), (15, 20), (16, 4), (16, 7), (16, 8),
  (17, 9), (17, 13), (18, 5), (18, 10), (19, 1), (19, 2), (19, 11), (19, 14),
  (20, 3), (20, 6), (20, 12), (20, 20), (21, 1), (1, 21);
