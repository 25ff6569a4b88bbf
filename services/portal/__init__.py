"""The way in for drivers, customers and a web shop: phone pages and a JSON API."""
