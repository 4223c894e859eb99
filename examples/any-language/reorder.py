"""Orders again whatever the sample shop has delivered. It knows nothing of tabwire:

    tabwire exec 127.0.0.1:8080 -- python3 reorder.py http://127.0.0.1:8080
"""

import json
import sys
from urllib.error import HTTPError
from urllib.request import Request, urlopen


def call(url: str, body: object = None):
    """Sends a GET, or a POST if there is a body, and returns the JSON answer."""
    request = Request(url, headers={"Accept": "application/json"})
    if body is not None:
        request.data = json.dumps(body).encode()
        request.add_header("Content-Type", "application/json")
    try:
        with urlopen(request) as response:
            return json.load(response)
    except HTTPError as error:
        sys.exit(f"{error.code}: {error.read().decode()}")


orders_url = sys.argv[1] + "/api/orders"
for order in call(orders_url):
    if order["status"] == "delivered":
        placed = call(orders_url, {"product": order["product"], "quantity": order["quantity"]})
        print(f"Order {placed['id']}: {placed['quantity']} x {placed['product']}")
