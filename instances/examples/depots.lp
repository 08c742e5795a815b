\ Which of eight depots should serve twelve towns: a model on which the branching rule matters.
\ open_a says that depot a is built, and a7 that it serves town 7. A depot costs a fixed sum, the way to each
\ of its towns, and half the square of its load. The figures are made up.
Minimize
 cost: 200 open_a + 130 open_b + 150 open_c + 160 open_d + 160 open_e + 130 open_f + 130 open_g + 190 open_h
   + 20 a1 + 10 a2 + 26 a3 + 21 a4 + 18 a5 + 25 a6 + 15 a7 + 21 a8 + 3 a9 + 13 a10 + 16 a11 + 12 a12
   + 15 b1 + 6 b2 + 25 b3 + 16 b4 + 20 b5 + 21 b6 + 11 b7 + 16 b8 + 2 b9 + 10 b10 + 14 b11 + 16 b12
   + 32 c1 + 21 c2 + 2 c3 + 22 c4 + 11 c5 + 19 c6 + 20 c7 + 30 c8 + 8 c9 + 27 c10 + 5 c11 + 18 c12
   + 25 d1 + 16 d2 + 41 d3 + 31 d4 + 30 d5 + 37 d6 + 18 d7 + 25 d8 + 4 d9 + 13 d10 + 23 d11 + 22 d12
   + 29 e1 + 17 e2 + 18 e3 + 25 e4 + 7 e5 + 26 e6 + 20 e7 + 29 e8 + 6 e9 + 22 e10 + 13 e11 + 4 e12
   + 21 f1 + 16 f2 + 21 f3 + 11 f4 + 29 f5 + 5 f6 + 12 f7 + 19 f8 + 7 f9 + 22 f10 + 8 f11 + 31 f12
   + 18 g1 + 12 g2 + 18 g3 + 6 g4 + 24 g5 + 1 g6 + 10 g7 + 16 g8 + 5 g9 + 18 g10 + 8 g11 + 26 g12
   + 29 h1 + 18 h2 + 4 h3 + 18 h4 + 13 h5 + 16 h6 + 18 h7 + 27 h8 + 7 h9 + 24 h10 + 5 h11 + 18 h12
   + [ load_a^2 + load_b^2 + load_c^2 + load_d^2 + load_e^2 + load_f^2 + load_g^2 + load_h^2 ] / 2
Subject To
 town_1: a1 + b1 + c1 + d1 + e1 + f1 + g1 + h1 = 1
 town_2: a2 + b2 + c2 + d2 + e2 + f2 + g2 + h2 = 1
 town_3: a3 + b3 + c3 + d3 + e3 + f3 + g3 + h3 = 1
 town_4: a4 + b4 + c4 + d4 + e4 + f4 + g4 + h4 = 1
 town_5: a5 + b5 + c5 + d5 + e5 + f5 + g5 + h5 = 1
 town_6: a6 + b6 + c6 + d6 + e6 + f6 + g6 + h6 = 1
 town_7: a7 + b7 + c7 + d7 + e7 + f7 + g7 + h7 = 1
 town_8: a8 + b8 + c8 + d8 + e8 + f8 + g8 + h8 = 1
 town_9: a9 + b9 + c9 + d9 + e9 + f9 + g9 + h9 = 1
 town_10: a10 + b10 + c10 + d10 + e10 + f10 + g10 + h10 = 1
 town_11: a11 + b11 + c11 + d11 + e11 + f11 + g11 + h11 = 1
 town_12: a12 + b12 + c12 + d12 + e12 + f12 + g12 + h12 = 1
 demand_a: 8 a1 + 6 a2 + 8 a3 + 8 a4 + 7 a5 + 8 a6 + 5 a7 + 7 a8 + 2 a9 + 6 a10 + 4 a11 + 7 a12 - load_a = 0
 demand_b: 8 b1 + 6 b2 + 8 b3 + 8 b4 + 7 b5 + 8 b6 + 5 b7 + 7 b8 + 2 b9 + 6 b10 + 4 b11 + 7 b12 - load_b = 0
 demand_c: 8 c1 + 6 c2 + 8 c3 + 8 c4 + 7 c5 + 8 c6 + 5 c7 + 7 c8 + 2 c9 + 6 c10 + 4 c11 + 7 c12 - load_c = 0
 demand_d: 8 d1 + 6 d2 + 8 d3 + 8 d4 + 7 d5 + 8 d6 + 5 d7 + 7 d8 + 2 d9 + 6 d10 + 4 d11 + 7 d12 - load_d = 0
 demand_e: 8 e1 + 6 e2 + 8 e3 + 8 e4 + 7 e5 + 8 e6 + 5 e7 + 7 e8 + 2 e9 + 6 e10 + 4 e11 + 7 e12 - load_e = 0
 demand_f: 8 f1 + 6 f2 + 8 f3 + 8 f4 + 7 f5 + 8 f6 + 5 f7 + 7 f8 + 2 f9 + 6 f10 + 4 f11 + 7 f12 - load_f = 0
 demand_g: 8 g1 + 6 g2 + 8 g3 + 8 g4 + 7 g5 + 8 g6 + 5 g7 + 7 g8 + 2 g9 + 6 g10 + 4 g11 + 7 g12 - load_g = 0
 demand_h: 8 h1 + 6 h2 + 8 h3 + 8 h4 + 7 h5 + 8 h6 + 5 h7 + 7 h8 + 2 h9 + 6 h10 + 4 h11 + 7 h12 - load_h = 0
 capacity_a: load_a - 40 open_a <= 0
 capacity_b: load_b - 40 open_b <= 0
 capacity_c: load_c - 40 open_c <= 0
 capacity_d: load_d - 40 open_d <= 0
 capacity_e: load_e - 40 open_e <= 0
 capacity_f: load_f - 40 open_f <= 0
 capacity_g: load_g - 40 open_g <= 0
 capacity_h: load_h - 40 open_h <= 0
Binary
 open_a open_b open_c open_d open_e open_f open_g open_h
 a1 a2 a3 a4 a5 a6 a7 a8 a9 a10 a11 a12
 b1 b2 b3 b4 b5 b6 b7 b8 b9 b10 b11 b12
 c1 c2 c3 c4 c5 c6 c7 c8 c9 c10 c11 c12
 d1 d2 d3 d4 d5 d6 d7 d8 d9 d10 d11 d12
 e1 e2 e3 e4 e5 e6 e7 e8 e9 e10 e11 e12
 f1 f2 f3 f4 f5 f6 f7 f8 f9 f10 f11 f12
 g1 g2 g3 g4 g5 g6 g7 g8 g9 g10 g11 g12
 h1 h2 h3 h4 h5 h6 h7 h8 h9 h10 h11 h12
End
