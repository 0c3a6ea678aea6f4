"""From the config to each job's command line, and to the resources that it asks for."""

import json
import shlex
import sys
from pathlib import Path

from snakemake.settings.types import DeploymentMethod

from cghseg.data.builds import build_named
from cghseg.data.genome import find_chromosomes
from cghseg.errors import InputError
from cghseg.options import Inputs, Settings
from cghseg.segmentation.methods import with_method_defaults


def keys_of(command):
    """The config's keys for the options that a command takes."""
    options = [*Settings.of_command(command), *Inputs.of_command(command)]
    flags = (option.metadata["flag"].split("/")[0] for option in options)
    return {flag.removeprefix("--").replace("-", "_") for flag in flags}


OUT = config["out"]
GIVEN = config.get("probes") or config["segments"]
INPUTS = GIVEN if isinstance(GIVEN, list) else [GIVEN]
RECORD = Path(OUT, "prepared", "prepared.json")
# Jobs run in Snakemake's own environment, unless `--sdm conda` asks for another.
USES_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
PYTHON = "python" if USES_CONDA else sys.executable
PREPARE = {"samples", "group_by", "within_groups", "normals", "exclude", "reference", "joint_by"}
PREPARE |= {"genome", "gc", "no_gc"}  # The correction needs the whole genome.
MERGE = {"no_plots", "no_smoothed_tsv", "format"}
OURS = {"probes", "out", "reading", "chrom", "jobs", "conda", "segments", "ploidy"}
OURS |= {"batch_size", "reference_size"}
BATCH = {"sensitivity", "recentre", "by_arm", "genome", "cytobands", "gc", "no_gc"}
REFERENCE = config.get("reference", f"{OUT}/reference")
ANALYSE = keys_of("analyse") - OURS | {"samples", "exclude"}
FILES = {"samples", "normals", "positions", "cytobands", "genes", "known_genes", "mask", "baf", "germline_baf", "gc"}
OPPOSITES = {"exact": "--screened", "reverse": "--no-reverse"}

# The schema checks the types of the options that it lists. This refuses a key that is no option.
if unknown := set(config) - keys_of("run") - PREPARE - MERGE - OURS:
    raise WorkflowError(f"ValidationError: the config has no key {sorted(unknown)[0]!r}.")
IN_BATCHES = BATCH | ANALYSE | MERGE | OURS - {"chrom", "segments"} | {"reference", "normals"}
if "batch_size" in config and (ignored := set(config) - IN_BATCHES):
    raise WorkflowError(f"ValidationError: {sorted(ignored)[0]!r} cannot go with batch_size.")
try:
    METHOD = with_method_defaults(
        Settings(method=config.get("method"), n_breakpoints=config.get("breakpoints"), joint_by=config.get("joint_by"))
    )
except InputError as error:
    raise WorkflowError(f"ValidationError: {error}") from None


def environment(wildcards):
    """None without `--sdm conda`, or Snakemake would call conda to record the environment."""
    return config.get("conda", "cghseg") if USES_CONDA else None


def settings(keys):
    return {key: config[key] for key in sorted(keys) if key in config}


def prepare_options():
    """With the method, or else each job would learn the groups' noise again."""
    return settings(PREPARE) | config["reading"] | {"method": METHOD.method}


def segment_options():
    return settings(set(config) - PREPARE - MERGE - OURS)


def listed(value):
    return value if isinstance(value, list) else [value]


def files_of(options):
    files = [path for key in sorted(FILES & set(options)) for path in listed(options[key])]
    if "genome" in options and not build_named(options["genome"]):
        files.append(f"{options['genome']}/build.txt")
    if "reference" in options:
        files.append(f"{options['reference']}/reference.json")
    return files


def cghseg(*arguments, options, force=True):
    """A quoted command line, with a flag for each of the options."""
    words = [PYTHON, "-m", "cghseg", *arguments, *(["--force"] if force else [])]
    for key, value in sorted(options.items()):
        flag = f"--{key.replace('_', '-')}"
        if value is True:
            words.append(flag)
        elif value is False:
            if key in OPPOSITES:
                words.append(OPPOSITES[key])
        elif key == "thresholds":
            words += [flag, *value]
        else:
            words += [f"{flag}={item}" for item in listed(value)]
    return shlex.join(map(str, words))


def chromosomes():
    """Each chromosome's name and millions of values, or none before the input is prepared.

    Paths hold a chromosome's number, and never its name.
    """
    if not RECORD.exists():
        return []
    record = json.loads(RECORD.read_text(encoding="utf-8"))
    probes = record["n_probes"]
    names = find_chromosomes(map(str, config.get("chrom", [])), list(probes)) or probes
    return [(name, probes[name] * record["n_samples"] / 1e6) for name in names]


def parts():
    return [f"{OUT}/parts/{number}" for number in range(1, len(chromosomes()) + 1)]


def part_records(wildcards):
    checkpoints.prepare.get()  # Snakemake asks again when that job is done.
    return [f"{part}/run.json" for part in parts()]


def prepare_command(wildcards):
    return cghseg("prepare", *INPUTS, "-o", f"{OUT}/prepared", options=prepare_options())


def segment_command(wildcards):
    name, _ = chromosomes()[int(wildcards.number) - 1]
    folders = f"{OUT}/prepared", "-o", f"{OUT}/parts/{wildcards.number}"
    return cghseg("run", *folders, options=segment_options() | {"chrom": name})


def merge_command(wildcards):
    return then_ploidy(cghseg("merge", *parts(), "-o", f"{OUT}/result", options=settings(MERGE)))


def analyse_options():
    return settings(ANALYSE | MERGE) | ({} if batches() else config["reading"])


def analyse_command(wildcards):
    arguments = *analysed_files(), "-o", f"{OUT}/result"
    return then_ploidy(cghseg("analyse", *arguments, options=analyse_options()))


def batches():
    """The input files of each batch. There are none unless the config has a batch_size."""
    size = config.get("batch_size")
    return [INPUTS[first : first + size] for first in range(0, len(INPUTS), size)] if size else []


def reference_files():
    """Files from all over the input, chosen whatever the size of the batches."""
    count = min(config.get("reference_size", 50), len(INPUTS))
    return [INPUTS[k * len(INPUTS) // count] for k in range(count)]


def reference_options():
    return settings({"normals", "genome", "gc", "no_gc"}) | config["reading"]


def reference_command(wildcards):
    return cghseg("reference", *reference_files(), "-o", REFERENCE, options=reference_options())


def batch_files(wildcards):
    return batches()[int(wildcards.number) - 1]


def batch_options():
    return settings(BATCH) | config["reading"] | {"reference": REFERENCE}


def batch_command(wildcards):
    folder = f"{OUT}/batches/{wildcards.number}"
    return cghseg("run", *batch_files(wildcards), "-o", folder, options=batch_options())


def in_batches(name):
    return [f"{OUT}/batches/{number}/{name}" for number in range(1, len(batches()) + 1)]


def analysed_files():
    return in_batches("segments.parquet") or INPUTS


def then_ploidy(command):
    """In the same job, since it adds to the folder that the command writes."""
    if not config.get("ploidy"):
        return command
    options = {} if config["ploidy"] is True else config["ploidy"]
    return f"({command} && {cghseg('ploidy', f'{OUT}/result', options=options, force=False)})"


def compile_command(wildcards):
    return cghseg("compile", options={}, force=False)


def megabytes(paths):
    """The size of some files, as text."""
    sizes = [Path(path).stat().st_size if Path(path).exists() else 0 for path in paths]
    factors = [4 if path.endswith((".gz", ".xlsx")) else 1 for path in paths]
    return sum(size * factor for size, factor in zip(sizes, factors)) / 1e6


def in_files(wildcards):
    return megabytes(INPUTS)


def in_reference(wildcards):
    return megabytes(reference_files())


def in_batch(wildcards):
    return megabytes(batch_files(wildcards))


def in_segments(wildcards):
    return megabytes(analysed_files())


def in_chromosome(wildcards):
    _, size = chromosomes()[int(wildcards.number) - 1]
    return size


def in_genome(wildcards):
    return sum(size for _, size in chromosomes())


def allowance(base, rate, size):
    """A resource that grows with the data and doubles at each retry. See docs/pipelines.md."""
    return lambda wildcards, attempt: round((base + rate * size(wildcards)) * 2 ** (attempt - 1))
