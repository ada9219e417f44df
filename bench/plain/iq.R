# The fixed-grid IQ agent in plain R. Knots are numbered 1 to 251.
#
# Rscript iq.R VALUES PROBABILITIES reads two files of float64, and prints the seconds that the agent
# took and then its quantiles.

last <- 251
buffer <- 1000

new_agent <- function() {
  p <- (0:250 - 75) / 100
  for (j in 85:1) {
    p[j] <- 0.87191909 * p[j + 1]
    p[last + 1 - j] <- 1 - p[j]
  }
  list(p = p, q = numeric(last), seen = 0)
}

absorb <- function(agent, values) {
  batch <- sort(values)
  n <- length(batch)
  p <- agent$p
  q <- agent$q
  seen <- agent$seen
  total <- seen + n
  q[1] <- if (seen > 0) min(q[1], batch[1]) else batch[1]
  q[last] <- if (seen > 0) max(q[last], batch[n]) else batch[n]
  p[1] <- min(0.5 / total, p[2] / 2)
  p[last] <- max(1 - 0.5 / total, (1 + p[last - 1]) / 2)
  fresh <- q
  x <- q[1]
  t <- 0
  m <- 2

  # Moves along the path, and says whether that met a target.
  segment <- function(x1, t1) {
    first <- m
    while (m < last && t1 >= total * p[m]) {
      fresh[m] <<- if (m > first) x1 else x + (x1 - x) * (total * p[m] - t) / (t1 - t)
      m <<- m + 1
    }
    x <<- x1
    t <<- t1
    m > first
  }

  i <- 0
  for (j in 2:last) {
    slope <- if (q[j] > q[j - 1]) (p[j] - p[j - 1]) / (q[j] - q[j - 1]) else 0
    while (i < n && batch[i + 1] <= q[j]) {
      i <- i + 1
      if (!segment(batch[i], t + seen * slope * (batch[i] - x))) segment(x, t + 1)
    }
    segment(q[j], i + seen * p[j])
  }
  list(p = p, q = fresh, seen = total)
}

quantiles <- function(values, probabilities) {
  agent <- new_agent()
  for (start in seq(1, length(values), buffer)) {
    agent <- absorb(agent, values[start:min(start + buffer - 1, length(values))])
  }
  approx(agent$p, agent$q, probabilities, rule = 2)$y
}

read_doubles <- function(path) readBin(path, "double", file.size(path) / 8)

arguments <- lapply(commandArgs(trailingOnly = TRUE), read_doubles)
seconds <- system.time(found <- quantiles(arguments[[1]], arguments[[2]]))[["elapsed"]]
cat(sprintf("%.17g", c(seconds, found)), "\n")
