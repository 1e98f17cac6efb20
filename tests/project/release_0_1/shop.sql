CREATE TABLE team (code TEXT, minutes INTEGER);
INSERT INTO team VALUES ('007', 480), ('Łódź 1', 300);
CREATE TABLE quote (team TEXT, job TEXT, cents INTEGER, hours REAL);
INSERT INTO quote VALUES ('007', 'roof', 9050, 6), ('007', 'wall', 4000, 4.5), ('Łódź 1', 'wall', 3500, 5),
  ('Łódź 1', 'door', 2000, 2), ('007', 'door', 1500, 3);
