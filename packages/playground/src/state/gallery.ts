export interface Example {
  readonly title: string;
  readonly text: string;
  readonly schema?: string;
}

export const FOUR_CYCLE: Example = {
  title: "4-cycle",
  text: `% The paper's example: its two
% decompositions beat either alone.
Q(x, y, z, w) :-
  R(x, y), S(y, z), T(z, w), U(w, x).
`,
};

export const GALLERY: readonly Example[] = [
  {
    title: "Triangle",
    text: `% One bag holds it all, so subw
% and fhw meet the AGM bound.
Q(a, b, c) :- R(a, b), S(b, c), T(c, a).
`,
  },
  FOUR_CYCLE,
  {
    title: "Degrees",
    text: `% With sizes alone, subw is 5/3.
Q(a, b, c, d, e) :-
  R(a, b), S(b, c), T(c, d),
  U(d, e), V(e, a).

deg(b | a) <= N^(1/4).
deg(d | c) <= N^(1/4).
deg(a | b) <= N^(1/4).
`,
  },
  {
    title: "Curves",
    text: `% Each width as a function of t.
Q(a, b, c, d, e) :-
  R(a, b), S(b, c), T(c, d),
  U(d, e), V(e, a).

deg(b | a) <= N^$t.
deg(c | b) <= N^$t.
deg(e | d) <= N^(2 * $t).
`,
  },
  {
    title: "Boat",
    text: `% Three paths from s to t.
Q() :-
  A1(s, a), A2(a, b), A3(b, t),
  B1(s, c), B2(c, d), B3(d, t),
  C1(s, e), C2(e, f), C3(f, t).
`,
  },
  {
    title: "Loomis–Whitney",
    text: `% Each atom lacks one variable.
Q(a, b, c, d) :-
  R(b, c, d), S(a, c, d),
  T(a, b, d), U(a, b, c).
`,
  },
  {
    title: "Projected path",
    text: `% Acyclic, but not free-connex. With
% b and c in the head, subw is 1.
Q(a, d) :- R(a, b), S(b, c), T(c, d).
`,
  },
  {
    title: "SQL with keys",
    text: `-- A triangle, but the keys bring
-- subw from 3/2 down to 1.
SELECT DISTINCT p.id, s.id, s.city
FROM visit v
JOIN person p ON p.id = v.person
JOIN shop s ON s.id = v.shop
WHERE p.city = s.city;
`,
    schema: `CREATE TABLE person (
  id int PRIMARY KEY, city int);
CREATE TABLE shop (
  id int PRIMARY KEY, city int);
CREATE TABLE visit (
  person int, shop int);
`,
  },
];
