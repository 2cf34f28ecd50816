#!/usr/bin/env bash
# Installs the cross-compilers and QEMU, unless they are there. The packages are Debian 12's.
set -euo pipefail

packages=(clang-22 llvm-22 gcc-xtensa-lx106 binutils-xtensa-lx106 gcc-riscv64-unknown-elf qemu-user)
tools=(clang-22 llc-22 llvm-mc-22 llvm-size-22 xtensa-lx106-elf-gcc riscv64-unknown-elf-gcc qemu-xtensa qemu-riscv32)

if hash "${tools[@]}" 2>/dev/null; then exit 0; fi
if ! hash apt-get 2>/dev/null; then
    echo "The firmware's benchmark needs ${tools[*]} (Debian: ${packages[*]})." >&2
    exit 1
fi
echo "Installing ${packages[*]}"
as_root=(env DEBIAN_FRONTEND=noninteractive)
if [ "$(id -u)" != 0 ]; then as_root=(sudo "${as_root[@]}"); fi
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" apt-get install -y -qq --no-install-recommends "${packages[@]}" >/dev/null
