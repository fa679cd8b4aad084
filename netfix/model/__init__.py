"""The network as stated, the circulation and normal form that it lowers to, the request and the answer."""
