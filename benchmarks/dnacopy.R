# DNAcopy with its defaults: Rscript dnacopy.R PROBES.tsv SEGMENTS.tsv
suppressMessages(library(DNAcopy))
paths <- commandArgs(trailingOnly = TRUE)
probes <- read.delim(paths[1], check.names = FALSE)
samples <- setdiff(names(probes), c("probe", "chrom", "pos"))
set.seed(1)
arrays <- CNA(as.matrix(probes[samples]), probes$chrom, probes$pos,
              data.type = "logratio", sampleid = samples)
segments <- segment(smooth.CNA(arrays), verbose = 0)$output
write.table(segments, paths[2], sep = "\t", row.names = FALSE, quote = FALSE)
