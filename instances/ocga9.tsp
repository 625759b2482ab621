NAME : ocga9
COMMENT : The nine cities of the worked example (Table 1) in Xu, Yan and Li,
COMMENT : Optimized Crossover Genetic Algorithm for TSP based on Path Representation.
TYPE : TSP
DIMENSION : 9
EDGE_WEIGHT_TYPE : EXPLICIT
EDGE_WEIGHT_FORMAT : FULL_MATRIX
EDGE_WEIGHT_SECTION
 0 18 13  7 21  4 15 29 17
18  0  9 25 16 23  5 20 11
13  9  0 22 38 29 34 19 38
 7 25 22  0 21 69 31 28 31
21 16 38 21  0 41 39 16 37
 4 23 29 69 41  0 12 27 24
15  5 34 31 39 12  0 51 23
29 20 19 28 16 27 51  0 54
17 11 38 31 37 24 23 54  0
EOF
