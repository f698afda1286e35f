#!/bin/sh
# Ask the package index whether the lock installs without a compiler on each system. Nothing is
# installed.
status=0 empty=$(mktemp -d)
for platform in x86_64-manylinux_2_28 x86_64-apple-darwin aarch64-apple-darwin \
  x86_64-pc-windows-msvc aarch64-pc-windows-msvc; do
  for python in 3.11 3.12 3.13 3.14 3.15; do
    case $platform-$python in aarch64-pc-*-3.1[125]) continue ;; esac # see docs/install.md
    if "${UV:-uv}" pip install --quiet --dry-run --target "$empty" \
      --only-binary :all: --python-platform $platform --python-version $python \
      -r requirements.lock; then
      echo "$platform, Python $python: yes"
    else
      echo "$platform, Python $python: NO"
      status=1
    fi
  done
done
rm -r "$empty"
exit $status
