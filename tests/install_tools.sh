#!/bin/sh
# The report is tested in Chromium and the tables in pdfLaTeX. Where we are root on Debian,
# install what is missing; elsewhere those tests are skipped with a reason, and fail under CI.
missing=""
command -v chromium >/dev/null || command -v chromium-browser >/dev/null ||
  command -v google-chrome >/dev/null || missing="chromium"
kpsewhich booktabs.sty >/dev/null 2>&1 && kpsewhich t2aenc.def >/dev/null 2>&1 ||
  missing="$missing texlive-latex-base texlive-latex-recommended texlive-lang-cyrillic"
[ -z "$missing" ] && exit 0
if [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
  export DEBIAN_FRONTEND=noninteractive
  # shellcheck disable=SC2086
  apt-get update -qq && apt-get install -y -qq --no-install-recommends $missing >/dev/null
else
  echo "For the browser and LaTeX tests, install: $missing"
fi
