\ Two bakeries bake bread, rolls and cakes, and share their ovens and vans among them
\ Amounts are crates a day. Oven time is in minutes.
Minimize
 cost: 4 van(north,town,bread) + 4 van(north,town,rolls) + 5 van(north,town,cakes)
   + 7 van(north,coast,bread) + 7 van(north,coast,rolls)
   + 6 van(south,town,bread) + 6 van(south,town,rolls)
   + 3 van(south,coast,bread) + 3 van(south,coast,rolls) + 4 van(south,coast,cakes)
Subject To
 \ All that is baked goes out.
 sent(north,bread): bake(north,bread) - van(north,town,bread) - van(north,coast,bread) = 0
 sent(north,rolls): bake(north,rolls) - van(north,town,rolls) - van(north,coast,rolls) = 0
 sent(north,cakes): bake(north,cakes) - van(north,town,cakes) = 0
 sent(south,bread): bake(south,bread) - van(south,town,bread) - van(south,coast,bread) = 0
 sent(south,rolls): bake(south,rolls) - van(south,town,rolls) - van(south,coast,rolls) = 0
 sent(south,cakes): bake(south,cakes) - van(south,coast,cakes) = 0

 oven(north): 4 bake(north,bread) + 2 bake(north,rolls) + 8 bake(north,cakes) <= 720
 oven(south): 4 bake(south,bread) + 2 bake(south,rolls) + 8 bake(south,cakes) <= 600

 load(north,town): van(north,town,bread) + van(north,town,rolls) + van(north,town,cakes) <= 130
 load(south,town): van(south,town,bread) + van(south,town,rolls) <= 30
 load(north,coast): van(north,coast,bread) + van(north,coast,rolls) <= 40
 load(south,coast): van(south,coast,bread) + van(south,coast,rolls) + van(south,coast,cakes) <= 120

 order(town,bread): van(north,town,bread) + van(south,town,bread) >= 90
 order(town,rolls): van(north,town,rolls) + van(south,town,rolls) >= 60
 order(town,cakes): van(north,town,cakes) >= 25
 order(coast,bread): van(north,coast,bread) + van(south,coast,bread) >= 60
 order(coast,rolls): van(north,coast,rolls) + van(south,coast,rolls) >= 40
 order(coast,cakes): van(south,coast,cakes) >= 20
Bounds
 bake(south,cakes) <= 12
End
