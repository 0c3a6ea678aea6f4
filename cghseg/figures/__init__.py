"""The drawing behind `cghseg.plot`, and the figure files of a result folder."""
