"""rdflib as a SPARQL endpoint on loopback. PUT gives a path its Turtle, and POST queries that path."""

import logging
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs

from rdflib import Graph

# It logs a stack trace for every ill-formed literal.
logging.disable(logging.WARNING)
graphs = {}


class Endpoint(BaseHTTPRequestHandler):
    def body(self):
        return self.rfile.read(int(self.headers["Content-Length"])).decode()

    def reply(self, status, media_type, content):
        self.send_response(status)
        self.send_header("Content-Type", media_type)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)

    def do_PUT(self):
        graphs[self.path] = Graph().parse(data=self.body(), format="turtle")
        self.reply(200, "text/plain", b"")

    def do_POST(self):
        try:
            result = graphs[self.path].query(parse_qs(self.body())["query"][0])
            if result.type in ("CONSTRUCT", "DESCRIBE"):
                answer = ("application/n-triples", result.serialize(format="nt"))
            else:
                answer = ("application/sparql-results+json", result.serialize(format="json"))
        except Exception as error:
            return self.reply(400, "text/plain", repr(error).encode())
        self.reply(200, *answer)

    def log_message(self, *_):
        pass


class Server(HTTPServer):
    request_queue_size = 64


server = Server(("127.0.0.1", 0), Endpoint)
print(server.server_port, flush=True)
server.serve_forever()
