from sealamprey.cli import app

app(prog_name="sealamprey")
