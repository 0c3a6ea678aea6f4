from cghseg.cli import command

command()
