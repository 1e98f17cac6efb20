\ Open depots and supply three towns. Try: factmip solve examples/depots.lp
Minimize
 cost: 40 open[north] + 55 open[south] + 9 lorries
   + 2 ship[north,a] + 4 ship[north,b] + 7 ship[north,c]
   + 6 ship[south,a] + 3 ship[south,b] + 2 ship[south,c]
Subject To
 demand[a]: ship[north,a] + ship[south,a] = 12
 demand[b]: ship[north,b] + ship[south,b] = 8
 demand[c]: ship[north,c] + ship[south,c] = 15
 room[north]: ship[north,a] + ship[north,b] + ship[north,c] - 30 open[north] <= 0
 room[south]: ship[south,a] + ship[south,b] + ship[south,c] - 1000 open[south] <= 0
 fleet: lorries - 2 open[north] - 3 open[south] >= 0
Binary
 open[north] open[south]
General
 lorries
End
