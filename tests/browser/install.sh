#!/usr/bin/env bash
# Installs Debian's Chromium, its driver, and the linters for the page's script.
set -euo pipefail
cd "$(dirname "$0")"
../../.ci/install chromium:chromium node:nodejs npm:npm
npm ci --no-audit --no-fund
