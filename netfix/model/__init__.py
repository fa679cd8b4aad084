"""The input as stated, the forms that it is solved in, the request and the answer."""
