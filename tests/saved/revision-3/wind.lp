Minimize
cost: size
Subject To
size_min: size >= 0
size_max: size <= 20
wind_min(0): wind0 >= 0
wind_max(0): wind0 - 0.2 size <= 0
gas_min(0): -2 gas0 <= 0
gas_max(0): 2 gas0 <= 20
load(0): wind0 + 0.5 gas0 = 20
wind_min(1): wind1 >= 0
wind_max(1): wind1 - 0.3 size <= 0
gas_min(1): -2 gas1 <= 0
gas_max(1): 2 gas1 <= 20
load(1): wind1 + 0.5 gas1 = 21
wind_min(2): wind2 >= 0
wind_max(2): wind2 - 0.4 size <= 0
gas_min(2): -2 gas2 <= 0
gas_max(2): 2 gas2 <= 20
load(2): wind2 + 0.5 gas2 = 22
wind_min(3): wind3 >= 0
wind_max(3): wind3 - 0.5 size <= 0
gas_min(3): -2 gas3 <= 0
gas_max(3): 2 gas3 <= 20
load(3): wind3 + 0.5 gas3 = 23
Bounds
size free
wind0 free
wind1 free
wind2 free
wind3 free
gas0 free
gas1 free
gas2 free
gas3 free
End
