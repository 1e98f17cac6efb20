% The illustrative example of Wikarek and Sitek, Applied Sciences 12(14), 6933, 2022, doi 10.3390/app12146933.
% docs/models/allocation.md lists the misprints that are corrected here.

orders(p1,20000). orders(p2,18000). orders(p3,80000). orders(p4,80000). orders(p5,50000). orders(p6,50000).

operations(o1,p1,4). operations(o2,p1,4). operations(o3,p1,4). operations(o4,p1,4). operations(o5,p1,8).
operations(o6,p2,4). operations(o7,p2,4). operations(o8,p2,4). operations(o9,p2,4). operations(o10,p2,8).
operations(o11,p3,4). operations(o12,p3,4). operations(o13,p3,4). operations(o14,p4,4). operations(o15,p4,4).
operations(o16,p4,8). operations(o17,p5,4). operations(o18,p5,8). operations(o19,p6,4). operations(o20,p6,8).

unavailability(u1).

multidimensional_resources(m1,1,200). multidimensional_resources(m2,1,150).
multidimensional_resources(m3,1,150). multidimensional_resources(m4,1,100).
multidimensional_resources(m5,1,200). multidimensional_resources(m6,1,150).
multidimensional_resources(m7,1,200). multidimensional_resources(m8,1,140).
multidimensional_resources(m9,2,60). multidimensional_resources(m10,2,50).
multidimensional_resources(m11,2,50). multidimensional_resources(m12,2,90).
multidimensional_resources(m13,2,80). multidimensional_resources(m14,3,40).

properties(f1). properties(f2). properties(f3). properties(f4). properties(f5). properties(f6).
properties(f7). properties(f8). properties(f9). properties(f10). properties(f11). properties(f12).

properties_for_operations(o1,f1,1). properties_for_operations(o1,f6,1). properties_for_operations(o2,f2,1).
properties_for_operations(o2,f7,1). properties_for_operations(o3,f5,1). properties_for_operations(o3,f12,1).
properties_for_operations(o4,f4,1). properties_for_operations(o4,f9,1). properties_for_operations(o5,f5,1).
properties_for_operations(o5,f12,1). properties_for_operations(o6,f2,1). properties_for_operations(o6,f7,1).
properties_for_operations(o7,f1,1). properties_for_operations(o7,f6,1). properties_for_operations(o8,f3,1).
properties_for_operations(o8,f8,1). properties_for_operations(o9,f4,1). properties_for_operations(o9,f10,1).
properties_for_operations(o10,f5,1). properties_for_operations(o10,f12,1).
properties_for_operations(o11,f1,1). properties_for_operations(o11,f6,1). properties_for_operations(o12,f2,1).
properties_for_operations(o12,f7,1). properties_for_operations(o13,f5,1).
properties_for_operations(o13,f12,1). properties_for_operations(o14,f4,1).
properties_for_operations(o14,f10,1). properties_for_operations(o15,f1,1).
properties_for_operations(o15,f6,1). properties_for_operations(o16,f5,1).
properties_for_operations(o16,f12,1). properties_for_operations(o17,f1,1).
properties_for_operations(o17,f6,1). properties_for_operations(o18,f4,1).
properties_for_operations(o18,f11,1). properties_for_operations(o19,f4,1).
properties_for_operations(o19,f9,1). properties_for_operations(o20,f5,1).
properties_for_operations(o20,f12,1).

workstations(w1,2,600). workstations(w2,2,400). workstations(w3,2,400). workstations(w4,3,300).
workstations(w5,4,300).

resource_properties(m1,f1,1,0). resource_properties(m1,f2,1,0). resource_properties(m1,f3,1,0).
resource_properties(m1,f4,1,0). resource_properties(m2,f1,1,0). resource_properties(m2,f2,1,0).
resource_properties(m2,f3,1,0). resource_properties(m2,f4,1,0). resource_properties(m3,f1,1,0).
resource_properties(m3,f2,1,0). resource_properties(m3,f3,1,0). resource_properties(m3,f4,1,0).
resource_properties(m4,f1,1,0). resource_properties(m4,f2,1,0). resource_properties(m4,f3,1,0).
resource_properties(m4,f4,1,0). resource_properties(m5,f4,1,0). resource_properties(m6,f4,1,0).
resource_properties(m6,f5,1,0). resource_properties(m7,f5,1,0). resource_properties(m8,f4,1,0).
resource_properties(m8,f5,1,0). resource_properties(m9,f6,1,0). resource_properties(m10,f7,1,0).
resource_properties(m11,f8,1,0). resource_properties(m12,f9,1,0). resource_properties(m12,f10,1,0).
resource_properties(m12,f11,1,0). resource_properties(m13,f9,1,0). resource_properties(m13,f10,1,0).
resource_properties(m14,f12,1,0).

possible_allocations(w1,m1,1). possible_allocations(w1,m2,1). possible_allocations(w1,m3,1).
possible_allocations(w1,m4,1). possible_allocations(w1,m9,1). possible_allocations(w1,m10,1).
possible_allocations(w1,m11,1). possible_allocations(w2,m1,1). possible_allocations(w2,m2,1).
possible_allocations(w2,m3,1). possible_allocations(w2,m4,1). possible_allocations(w2,m9,1).
possible_allocations(w2,m10,1). possible_allocations(w2,m11,1). possible_allocations(w3,m1,1).
possible_allocations(w3,m2,1). possible_allocations(w3,m3,1). possible_allocations(w3,m4,1).
possible_allocations(w3,m9,1). possible_allocations(w3,m10,1). possible_allocations(w3,m11,1).
possible_allocations(w4,m5,1). possible_allocations(w4,m6,1). possible_allocations(w4,m7,1).
possible_allocations(w4,m8,1). possible_allocations(w4,m11,1). possible_allocations(w4,m12,1).
possible_allocations(w4,m13,1). possible_allocations(w5,m5,1). possible_allocations(w5,m6,1).
possible_allocations(w5,m7,1). possible_allocations(w5,m8,1). possible_allocations(w5,m14,1).

unavailability_resources(u1,m1,1). unavailability_resources(u1,m2,1). unavailability_resources(u1,m3,1).
unavailability_resources(u1,m4,1). unavailability_resources(u1,m5,1). unavailability_resources(u1,m6,1).
unavailability_resources(u1,m7,1). unavailability_resources(u1,m8,1). unavailability_resources(u1,m9,1).
unavailability_resources(u1,m10,1). unavailability_resources(u1,m11,1). unavailability_resources(u1,m12,1).
unavailability_resources(u1,m13,1). unavailability_resources(u1,m14,1).

unavailability_workstations(u1,w1,1). unavailability_workstations(u1,w2,1).
unavailability_workstations(u1,w3,1). unavailability_workstations(u1,w4,1).
unavailability_workstations(u1,w5,1).

sequence_constraints(o1,o2,1). sequence_constraints(o1,o11,1). sequence_constraints(o1,o14,1).
sequence_constraints(o1,o19,1). sequence_constraints(o2,o1,1). sequence_constraints(o2,o11,1).
sequence_constraints(o2,o14,1). sequence_constraints(o2,o19,1). sequence_constraints(o3,o6,1).
sequence_constraints(o3,o12,1). sequence_constraints(o3,o15,1). sequence_constraints(o3,o20,1).
sequence_constraints(o4,o8,1). sequence_constraints(o4,o16,1). sequence_constraints(o5,o10,1).
sequence_constraints(o5,o18,1). sequence_constraints(o6,o3,1). sequence_constraints(o6,o12,1).
sequence_constraints(o6,o15,1). sequence_constraints(o6,o20,1). sequence_constraints(o7,o16,1).
sequence_constraints(o8,o4,1). sequence_constraints(o8,o16,1). sequence_constraints(o9,o13,1).
sequence_constraints(o9,o17,1). sequence_constraints(o10,o5,1). sequence_constraints(o10,o18,1).
sequence_constraints(o11,o1,1). sequence_constraints(o11,o2,1). sequence_constraints(o11,o14,1).
sequence_constraints(o11,o19,1). sequence_constraints(o12,o3,1). sequence_constraints(o12,o6,1).
sequence_constraints(o12,o15,1). sequence_constraints(o12,o20,1). sequence_constraints(o13,o9,1).
sequence_constraints(o13,o17,1). sequence_constraints(o14,o1,1). sequence_constraints(o14,o2,1).
sequence_constraints(o14,o11,1). sequence_constraints(o14,o19,1). sequence_constraints(o15,o3,1).
sequence_constraints(o15,o6,1). sequence_constraints(o15,o15,1). sequence_constraints(o15,o20,1).
sequence_constraints(o16,o4,1). sequence_constraints(o16,o7,1). sequence_constraints(o16,o8,1).
sequence_constraints(o17,o9,1). sequence_constraints(o17,o13,1). sequence_constraints(o18,o5,1).
sequence_constraints(o18,o10,1). sequence_constraints(o19,o1,1). sequence_constraints(o19,o2,1).
sequence_constraints(o19,o11,1). sequence_constraints(o19,o14,1). sequence_constraints(o20,o3,1).
sequence_constraints(o20,o6,1). sequence_constraints(o20,o12,1). sequence_constraints(o20,o20,1).

setting(overlap,published).
