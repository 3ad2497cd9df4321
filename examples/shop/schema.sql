CREATE TABLE customer (
  id integer PRIMARY KEY,
  name text NOT NULL,
  city text
);

CREATE TABLE maker (
  id integer PRIMARY KEY,
  name text NOT NULL,
  city text
);

CREATE TABLE product (
  id integer PRIMARY KEY,
  name text NOT NULL,
  maker_id integer NOT NULL REFERENCES maker (id),
  price numeric(6, 2)
);

CREATE TABLE purchase (
  customer_id integer NOT NULL REFERENCES customer (id),
  product_id integer NOT NULL REFERENCES product (id),
  day date
);
