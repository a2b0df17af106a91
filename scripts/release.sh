#!/usr/bin/env bash
# Moves origin's major tag (v1) to a release (v1.2.0), if that is the newest. Run it in a checkout of the release.
set -euo pipefail
tag=$1
version=$(node -p 'require("./package.json").version')
if [ "$tag" != "v$version" ]; then
  echo "The tag is $tag, and package.json has version $version. Make them agree." >&2
  exit 1
fi
major=${tag%%.*}
newest=$(git ls-remote --refs --sort=version:refname origin "refs/tags/$major.*" | grep -oE 'v[0-9.]+$' | tail -n 1)
if [ "$newest" = "$tag" ]; then
  git push --force origin "HEAD:refs/tags/$major"
else
  echo "$major stays at $newest, which is newer."
fi
