g3 1 1 0	# problem solubility
 2 2 1 0 2 	# vars, constraints, objectives, ranges, eqns
 1 0 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 2 0 0 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 4 1 	# nonzeros in Jacobian, obj. gradient
 0 0	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0
o2
v0
o5
v1
n2
C1
n0
O0 1
n0
x0
r
4 4e-26
4 0.1
b
0 0 1
0 0 1
k1
2
J0 2
0 0
1 0
J1 2
0 -2
1 1
G0 1
0 1e+25
