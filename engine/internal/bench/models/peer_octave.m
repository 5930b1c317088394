# Usage: octave-cli peer_octave.m dense|sparse|closed FILE
# Prints the processor time of the solver alone, and then the jobs and throughputs, station by station and class by class.
pkg load queueing
warning("off", "all");
[job, file] = argv(){end-1:end};
data = load(file);

if strcmp(job, "closed")
  # A row for each class: its population, its service times and its visits.
  K = (columns(data) - 1) / 2;
  N = data(:, 1)';
  S = data(:, 2:K+1);
  V = data(:, K+2:end);
  qncmmva(ones(size(N)), S, V); # so that reading the package's files is not timed
  start = cputime();
  [U, R, Q, X] = qncmmva(N, S, V);
else
  # A row for each station: its arrival rate, its service time, and pairs of a next station and a probability.
  K = rows(data);
  lambda = data(:, 1)';
  S = data(:, 2)';
  to = data(:, 3:2:end);
  P = sparse(repmat((1:K)', 1, columns(to)), to, data(:, 4:2:end), K, K);
  if strcmp(job, "dense")
    P = full(P);
  endif
  qnos(1, [0.1 0.1], qnosvisits([0 1; 0 0], [1 0]));
  start = cputime();
  [U, R, Q, X] = qnos(sum(lambda), S, qnosvisits(P, lambda));
endif
printf("%.17g\n", cputime() - start, [Q(:)'; X(:)']);
