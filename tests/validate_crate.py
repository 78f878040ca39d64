"""Print what roc-validator holds against a Process Run Crate: validate_crate.py CRATE

It runs in the validator's own environment. Nothing reaches the network: the one JSON-LD context
comes from the rocrate package, and any other request, or any connection, ends the program.
"""

import io
import json
import os
import sys
from importlib import resources

CONTEXT = resources.files("rocrate").joinpath("data/ro-crate.jsonld").read_bytes()


def stop(why):
    print(why, file=sys.stderr, flush=True)
    os._exit(1)  # The validator would catch an exception, and go on.


def refuse_connections(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname", "socket.sendto"):
        stop(f"The validator tried the network: {event} {arguments}")


def answer(adapter, request, **options):
    import urllib3

    if request.url != json.loads(CONTEXT)["@id"]:
        stop(f"The validator asked for {request.url}")
    headers = {"Content-Type": "application/ld+json"}
    reply = urllib3.HTTPResponse(io.BytesIO(CONTEXT), headers, 200, preload_content=False)
    return adapter.build_response(request, reply)


def main(crate):
    sys.addaudithook(refuse_connections)
    os.environ["ROCRATE_VALIDATOR_AUTO_WARM"] = "0"
    from requests.adapters import HTTPAdapter
    from rocrate_validator import services

    HTTPAdapter.send = answer
    settings = services.ValidationSettings(
        rocrate_uri=crate, profile_identifier="process-run-crate", no_cache=True
    )
    print(json.dumps([issue.message for issue in services.validate(settings).get_issues()]))


if __name__ == "__main__":
    main(*sys.argv[1:])
