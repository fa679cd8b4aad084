# A provider's channel tree, sold beyond its uplink.
# Subscribers have a guaranteed and a greatest rate, in Mbit/s. A district with a
# lower_penalty and no lower bound guarantees the sum of its subscribers.
name: City provider
tree:
  name: uplink
  supply_max: 900
  children:
    - name: centre
      lower_penalty: 2
      children:
        - {name: hospital, lower: 300, upper: 400, lower_penalty: fixed}
        - {name: offices, lower: 250, upper: 500, lower_penalty: 5}
    - name: suburbs
      upper: 380
      upper_penalty: 4
      children:
        - {name: school, lower: 120, upper: 200, lower_penalty: 8}
        - {name: homes, lower: 330, upper: 600, lower_penalty: 3, min_lower: 260}
