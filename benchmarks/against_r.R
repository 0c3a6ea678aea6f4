# R's answers to the tests that against_r.py asks for: Rscript against_r.R FOLDER
library(survival)
setwd(commandArgs(TRUE)[1])
read <- function(name) read.delim(paste0(name, ".tsv"), check.names = FALSE, na.strings = "")
tumours <- read("tumours")
asked <- read("asked")

# Firth's penalised likelihood, maximised with the last `held` coefficients at 0
firth <- function(y, design, held) {
  likelihood <- function(free) {
    mu <- plogis(drop(design %*% c(free, rep(0, held))))
    penalty <- determinant(crossprod(design * sqrt(mu * (1 - mu))))$modulus / 2
    sum(dbinom(y, 1, mu, log = TRUE)) + penalty
  }
  nlminb(rep(0, ncol(design) - held), function(free) -likelihood(free))
}

# The p-value and the effect of the column x on y, given the other columns
answer <- function(test, d) {
  others <- c("1", setdiff(names(d), c("y", "x")))
  reduced <- reformulate(others, "y")
  full <- reformulate(c(others, "x"), "y")
  last <- function(values) unname(tail(values, 1))
  switch(test,
    logistic = {
      fit <- glm(full, binomial, d)
      c(last(anova(fit, test = "LRT")[, 5]), exp(last(coef(fit))))
    },
    firth = {
      design <- model.matrix(full, d)
      held <- ncol(design) - ncol(model.matrix(reduced, d))
      fit <- firth(d$y, design, 0)
      gain <- firth(d$y, design, held)$objective - fit$objective
      c(pchisq(2 * gain, held, lower.tail = FALSE), exp(last(fit$par)))
    },
    linear = {
      ranks <- transform(d, y = rank(y))
      c(anova(lm(reduced, ranks), lm(full, ranks))[2, 6], last(coef(lm(full, d))))
    },
    beyond_burden = {
      ranks <- transform(d, y = rank(y))
      c(anova(lm(reduced, ranks), lm(full, ranks))[2, 6], NA)
    },
    log_rank = c(
      pchisq(survdiff(y ~ x, d)$chisq, 1, lower.tail = FALSE), exp(last(coef(coxph(full, d))))
    ),
    cox = ,
    peto = {
      fit <- coxph(full, d, iter.max = 100)
      gain <- last(fit$loglik) - last(coxph(reduced, d, iter.max = 100)$loglik)
      c(pchisq(2 * gain, 1, lower.tail = FALSE), if (test == "cox") exp(last(coef(fit))) else NA)
    },
    kruskal = c(kruskal.test(y ~ x, d)$p.value, NA),
    fisher = c(fisher.test(factor(d$y, 0:1), d$x, workspace = 2e7)$p.value, NA)
  )
}

answers <- sapply(seq_len(nrow(asked)), function(k) {
  row <- asked[k, ]
  covariates <- if (is.na(row$covariates)) NULL else strsplit(row$covariates, " ")[[1]]
  d <- data.frame(x = tumours[[row$x]], tumours[covariates])
  d$y <- if (row$y == "survival") Surv(tumours$os_days, tumours$os) else tumours[[row$y]]
  tryCatch(suppressWarnings(answer(row$test, na.omit(d))), error = function(problem) c(NA, NA))
})
write.table(t(answers), "answers.tsv", sep = "\t", row.names = FALSE, col.names = c("p", "effect"))
