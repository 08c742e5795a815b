g3 1 1 0	# problem beam
 2 2 1 0 0 	# vars, constraints, objectives, ranges, eqns
 1 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 2 2 2 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 4 2 	# nonzeros in Jacobian, obj. gradient
 0 0	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0
o2
n0.08333333333333333
o2
o2
n210000000000.0
v0
o5
v1
n3
C1
n0
O0 0
o2
o2
n100000.0
v0
v1
x0
r
2 1943.25
1 0
b
0 0 1
2 0
k1
2
J0 2
0 0
1 0
J1 2
0 -4
1 1
G0 2
0 0
1 0
