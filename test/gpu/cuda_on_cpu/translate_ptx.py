"""Translates the PTX in ELF files into C, one function for each kernel.

Usage: translate_ptx.py OUTPUT ELF... The files must be compiled with nvcc's --no-compress.
A register is 64 bits, which as_<type> reads as a PTX type and bits_<type> writes. At a barrier or a
shuffle the function returns, and the next call goes on from there. Only the instructions that our
kernels and SUNDIALS' need are known; any other stops the translation.
"""

import re
import sys
from pathlib import Path

WIDTHS = (8, 16, 32, 64)
C_TYPES = {
    **{f"s{n}": f"int{n}_t" for n in WIDTHS},
    **{f"{kind}{n}": f"uint{n}_t" for kind in "ub" for n in WIDTHS},
    "f32": "float",
    "f64": "double",
    "pred": "_Bool",
}

MODULE = re.compile(rb"\.version \d+\.\d+\s+\.target sm_\d+[^\0]*")
ENTRY = re.compile(r"\.entry (\w+)\((.*?)\)[^{]*\{(.*?)\n\}", re.DOTALL)
VARIABLE = r"\.{space}\b[^;,]*?\.([subf]\d+)\b[^;,]*? ([\w$]+)(\[\d*\])?\s*(?:[;,]|$)"
OPERAND = re.compile(r"\{[^}]*\}|\[[^]]*\]|[^, ]+")
SPECIAL_REGISTER = re.compile(r"%(n?tid|n?ctaid)\.([xyz])")

# Expressions in the operands a, b and c. Integers wrap, since the C is compiled with -fwrapv.
ARITHMETIC = {
    "add": "{a} + {b}",
    "sub": "{a} - {b}",
    "mul": "{a} * {b}",
    "mad": "{a} * {b} + {c}",
    "div": "{a} / {b}",
    "rem": "{a} % {b}",
    "neg": "-{a}",
    "and": "{a} & {b}",
    "or": "{a} | {b}",
    "xor": "{a} ^ {b}",
    "not": "~{a}",
    "abs": "{a} < 0 ? -{a} : {a}",
    "min": "{a} < {b} ? {a} : {b}",
    "max": "{a} > {b} ? {a} : {b}",
}
REAL_ARITHMETIC = {
    **ARITHMETIC,
    "fma": "fma({a}, {b}, {c})",
    "rcp": "1 / {a}",
    "sqrt": "sqrt({a})",
    "abs": "fabs({a})",
    "min": "fmin({a}, {b})",
    "max": "fmax({a}, {b})",
}
COMPARISONS = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
ROUNDINGS = {"rzi": "trunc", "rni": "nearbyint", "rmi": "floor", "rpi": "ceil"}
ATOMICS = {
    "add": "old + {b}",
    "max": "old > {b} ? old : {b}",
    "inc": "old >= {b} ? 0 : old + 1",
    "cas": "old == {b} ? {c} : old",
}
SOURCE_LANES = {"down": "thread->tid[0] % 32 + {}", "bfly": "thread->tid[0] % 32 ^ {}", "idx": "{}"}


def size_of(ptx_type):
    return int(ptx_type[1:]) // 8


def variables(space, text):
    """The name and bytes of each variable in a state space; 0 bytes if the launch sets them."""
    for ptx_type, name, extent in re.findall(VARIABLE.format(space=space), text):
        yield name, size_of(ptx_type) * (int(extent[1:-1] or 0) if extent else 1)


def aligned(size):
    return (size + 15) // 16 * 16


def elements(operand):
    return [element.strip() for element in operand.strip("{}").split(",")]


def conversions():
    for name, c_type in C_TYPES.items():
        if name[0] == "f":
            both = f"union {{ {c_type} real; uint{name[1:]}_t bits; }}"
            to_value, to_bits = f"({both}){{.bits = x}}.real", f"({both}){{.real = x}}.bits"
        else:
            to_value = to_bits = "x"
        yield f"static inline {c_type} as_{name}(uint64_t x) {{ return {to_value}; }}"
        yield f"static inline uint64_t bits_{name}({c_type} x) {{ return {to_bits}; }}"


class Kernel:
    """One .entry. Each op_<name> method gives the C for the instructions of that name."""

    def __init__(self, name, parameters, body, module):
        self.name = name
        self.registers = {}
        self.addresses = {}
        self.stops = 0
        self.parameter_bytes = []
        for i, (parameter, size) in enumerate(variables("param", parameters)):
            self.addresses[parameter] = f"(uint64_t)thread->parameters[{i}]"
            self.parameter_bytes.append(size)
        self.local_bytes = self.lay_out(variables("local", body), "(uint64_t)local")
        shared = {name: size for name, size in variables("shared", module) if name in body}
        self.shared_bytes = self.lay_out(sorted(shared.items(), key=lambda v: v[1] == 0), "0")
        statements = re.sub(r"(\$\w+):", r"\1:;", body).split(";")
        self.code = [self.statement(" ".join(s.split()).lstrip("{} ")) for s in statements]

    def lay_out(self, sized_names, base):
        offset = 0
        for name, size in sized_names:
            self.addresses[name] = f"({base} + {offset})"
            offset += aligned(size)
        return offset

    def definition(self, function):
        resumptions = "".join(f" case {i}: goto resume{i};" for i in range(1, self.stops + 1))
        # Registers that need not outlast the call can be the processor's.
        registers = "* restrict r = thread->registers" if self.stops else f" r[{self.words()}]"
        head = [
            f"static Stop {function}(Thread* restrict thread) {{",
            f"uint64_t{registers};",
            f"uint64_t* local = thread->registers + {self.words()};",
            f"switch (thread->resume_at) {{{resumptions} }}",
        ]
        return "\n".join([*head, *filter(None, self.code), "return FINISHED; }"])

    def words(self):
        return aligned(8 * len(self.registers) + 1) // 8

    def description(self, function):
        sizes = ", ".join(map(str, self.parameter_bytes or [0]))
        return (
            f'{{"{self.name}", {function}, {self.words() + self.local_bytes // 8}, '
            f"{self.shared_bytes}, {len(self.parameter_bytes)}, {{{sizes}}}}},"
        )

    # ---- Operands ----

    def bits(self, operand):
        if special := SPECIAL_REGISTER.fullmatch(operand):
            return f"thread->{special[1]}[{'xyz'.index(special[2])}]"
        if operand == "WARP_SZ":
            return "32"
        if operand in self.addresses:
            return self.addresses[operand]
        if re.fullmatch(r"0[df][0-9A-F]+", operand):
            return f"0x{operand[2:]}ull"
        if re.fullmatch(r"-?\d\w*", operand):
            return f"{int(operand.rstrip('U'), 0) % 2**64}ull"
        if not re.fullmatch(r"%?[a-z]+\d*|%SPL?", operand):
            raise KeyError(operand)
        return f"r[{self.registers.setdefault(operand, len(self.registers))}]"

    def read(self, operand, ptx_type):
        return f"as_{ptx_type}({self.bits(operand)})"

    def write(self, operand, ptx_type, value):
        return f"{self.bits(operand)} = bits_{ptx_type}({value});"

    def named(self, operands, ptx_type):
        return {name: self.read(o, ptx_type) for name, o in zip("abc", operands, strict=False)}

    def pointer(self, operand, suffixes, count, writes):
        """Declares p, the place of count values in the state space that the suffixes name."""
        base, _, offset = operand[1:-1].partition("+")
        address, size = f"{self.bits(base)} + ({offset or 0})", count * size_of(suffixes[-1])
        if "param" in suffixes or "local" in suffixes:
            place = f"(void*)({address})"
        elif "shared" in suffixes:
            place = f"sharedMemory((uint32_t)({address}), {size})"
        else:
            space = "global" if "global" in suffixes else "generic"
            place = f"{space}Memory({address}, {size}, {int(writes)})"
        return f"{C_TYPES[suffixes[-1]]}* p = {place};"

    def stop(self, reason):
        self.stops += 1
        return f"thread->resume_at = {self.stops}; return {reason}; resume{self.stops}:;"

    # ---- Instructions ----

    def statement(self, text):
        if not text or text[0] == ".":
            return ""
        if text[0] == "$":
            return f"{text[1:]};"
        negated, guard, opcode, rest = re.fullmatch(r"(?:@(!?)(\S+) )?(\S+) ?(.*)", text).groups()
        name, *suffixes = opcode.split(".")
        operands = OPERAND.findall(rest)
        try:
            method = getattr(self, f"op_{name}", None)
            code = (
                method(suffixes, *operands) if method else self.compute(name, suffixes, *operands)
            )
        except (KeyError, IndexError, TypeError):
            sys.exit(f"translate_ptx.py does not know '{text}', in {self.name}")
        return f"if ({negated}{self.bits(guard)}) {{ {code} }}" if guard else f"{{ {code} }}"

    def compute(self, name, suffixes, result, *operands):
        ptx_type = suffixes[-1]
        values = self.named(operands, ptx_type)
        if "hi" in suffixes:
            product = "(__int128){a} * {b}".format(**values)
            high = f"({product} >> {ptx_type[1:]}) + {values.get('c', 0)}"
            return self.write(result, ptx_type, high)
        if "wide" in suffixes:
            ptx_type = f"{ptx_type[0]}{2 * int(ptx_type[1:])}"
            values = self.named(operands, ptx_type) | {
                key: f"({C_TYPES[ptx_type]}){values[key]}" for key in "ab"
            }
        if (name, ptx_type) == ("not", "pred"):
            return self.write(result, ptx_type, "!" + values["a"])
        table = REAL_ARITHMETIC if ptx_type[0] == "f" else ARITHMETIC
        return self.write(result, ptx_type, table[name].format(**values))

    def shift(self, operator, ptx_type, result, a, b):
        value = f"(__int128){self.read(a, ptx_type)} {operator} at_most_64({self.read(b, 'u32')})"
        return self.write(result, ptx_type, value)

    def op_shl(self, suffixes, *operands):
        return self.shift("<<", suffixes[-1], *operands)

    def op_shr(self, suffixes, *operands):
        return self.shift(">>", suffixes[-1], *operands)

    def op_bfi(self, suffixes, result, field, base, position, length):
        shift = self.bits(position)
        mask = f"(((1ull << {self.bits(length)}) - 1) << {shift})"
        value = f"({self.bits(base)} & ~{mask}) | ({self.bits(field)} << {shift} & {mask})"
        return self.write(result, suffixes[-1], value)

    def op_setp(self, suffixes, result, a, b):
        test, ptx_type = suffixes[0], suffixes[1]
        a, b = self.read(a, ptx_type), self.read(b, ptx_type)
        unordered = f"({a} != {a} || {b} != {b})"
        if test in ("nan", "num"):
            value = unordered if test == "nan" else "!" + unordered
        else:
            value = f"{a} {COMPARISONS[test[:2]]} {b}"
            value += f" || {unordered}" if test.endswith("u") else f" && !{unordered}"
        return self.write(result, "pred", value)

    def op_selp(self, _, result, a, b, condition):
        return f"{self.bits(result)} = {self.bits(condition)} ? {self.bits(a)} : {self.bits(b)};"

    def op_mov(self, suffixes, result, source):
        if result[0] != "{" and source[0] != "{":
            return self.write(result, suffixes[-1], self.read(source, suffixes[-1]))
        half = {"b64": 32, "b32": 16}[suffixes[-1]]
        if source[0] == "{":
            low, high = (f"(uint64_t){self.read(e, f'b{half}')}" for e in elements(source))
            return f"{self.bits(result)} = {low} | {high} << {half};"
        parts = (
            self.write(element, f"b{half}", f"whole >> {half * i}")
            for i, element in enumerate(elements(result))
            if element != "_"
        )
        return f"uint64_t whole = {self.bits(source)}; {' '.join(parts)}"

    def op_cvt(self, suffixes, result, source):
        value = self.read(source, suffixes[-1])
        if suffixes[0] in ROUNDINGS:
            value = f"{ROUNDINGS[suffixes[0]]}({value})"
        return self.write(result, suffixes[-2], value)

    def op_cvta(self, suffixes, result, source):
        """Only shared memory has addresses of its own."""
        window = "sharedWindow()" if "shared" in suffixes else "0"
        return f"{self.bits(result)} = {self.bits(source)} {'-+'['to' not in suffixes]} {window};"

    def op_ld(self, suffixes, results, address):
        targets = elements(results)
        loads = (self.write(target, suffixes[-1], f"p[{i}]") for i, target in enumerate(targets))
        return self.pointer(address, suffixes, len(targets), False) + " ".join(loads)

    def op_st(self, suffixes, address, values):
        sources = elements(values)
        stores = (f"p[{i}] = {self.read(value, suffixes[-1])};" for i, value in enumerate(sources))
        return self.pointer(address, suffixes, len(sources), True) + " ".join(stores)

    def op_atom(self, suffixes, result, address, *operands):
        """One thread runs at a time, so every access is atomic."""
        ptx_type = suffixes[-1]
        new = ATOMICS[suffixes[-2]].format(**self.named(("0", *operands), ptx_type))
        update = f"{C_TYPES[ptx_type]} old = *p; *p = {new};"
        return (
            self.pointer(address, suffixes, 1, True) + update + self.write(result, ptx_type, "old")
        )

    def op_membar(self, _):
        return ""

    def op_bra(self, _, label):
        return f"goto {label[1:]};"

    def op_ret(self, _):
        return "return FINISHED;"

    def op_bar(self, *_):
        return self.stop("AT_BARRIER")

    def op_shfl(self, suffixes, results, value, lane, *_):
        result, _, in_range = results.partition("|")
        source = SOURCE_LANES[suffixes[1]].format(self.read(lane, "u32"))
        code = f"thread->offered = {self.bits(value)}; thread->source_lane = {source};"
        code += self.stop("AT_SHUFFLE") + self.write(result, "b32", "thread->received")
        return code + (self.write(in_range, "pred", "thread->source_lane < 32") if in_range else "")


def kernels_in(files):
    kernels = {}
    for file in files:
        for found in MODULE.finditer(Path(file).read_bytes()):
            module = re.sub(r"//.*", "", found[0].decode())
            for name, parameters, body in ENTRY.findall(module):
                if name not in kernels:
                    kernels[name] = Kernel(name, parameters, body, module)
    return list(kernels.values())


def main(output, *files):
    kernels = kernels_in(files)
    lines = [
        "#include <tgmath.h>",
        '#include "test/gpu/cuda_on_cpu/kernel.h"',
        "static inline uint32_t at_most_64(uint32_t x) { return x < 64 ? x : 64; }",
        *conversions(),
        *(kernel.definition(f"kernel{i}") for i, kernel in enumerate(kernels)),
        "const Kernel translated_kernels[] = {",
        *(kernel.description(f"kernel{i}") for i, kernel in enumerate(kernels)),
        "{0}};\n",
    ]
    Path(output).write_text("\n".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
