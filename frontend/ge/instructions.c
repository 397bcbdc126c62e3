#include "frontend/ge/lower.h"
#include "rtlib/ge/ge.h"

// clang-format off
#define PARAMETERS(name, ...) static const GeParameter name[] = {__VA_ARGS__, {0}}
#define VALUE(name, type, flags) {name, GE_READS, type, 1, GE_CONSTANT | (flags)}
#define RESULT(name, type, flags) {name, GE_WRITES, type, 1, flags}
#define STRING(name, mode, flags) {name, mode, GE_OWN, GE_BY_LENGTH, flags}
#define FLOW_IN(name) {name, GE_FLOW_IN, GE_BIT, 1, 0}
#define FLOW_OUT(name) {name, GE_FLOW_OUT, GE_BIT, 1, GE_OPTIONAL}
#define ADDRESS(words) {"ADDR", GE_UPDATES, GE_WORD, words, GE_CONTROL_BLOCK}
#define PRESET VALUE("PV", GE_INT, GE_OPTIONAL)
#define CURRENT RESULT("CV", GE_INT, GE_OPTIONAL)
#define ITEM(name) VALUE(name, GE_OWN, GE_ONLY_CONSTANT)
#define BITS_IN(name) STRING(name, GE_READS, GE_SYSTEM | GE_CONSTANT_70)
#define BITS_OUT STRING("Q", GE_WRITES, GE_SYSTEM)
#define POINTER {"PTR", GE_UPDATES, GE_UINT, 1, 0}
#define VME_ADDRESS VALUE("AM", GE_WORD, 0), VALUE("ADR", GE_DWORD, 0)
#define MASKED_COMPARE STRING("I1", GE_READS, GE_SYSTEM), STRING("I2", GE_READS, GE_SYSTEM), \
    STRING("M", GE_UPDATES, GE_SYSTEM), VALUE("BIT", GE_UINT, GE_ANY_SYSTEM), BITS_OUT, RESULT("BN", GE_UINT, GE_ANY_SYSTEM)
#define SHIFT_REGISTER {"IN", GE_READS, GE_OWN, GE_BY_SHIFT, GE_SYSTEM | GE_CONSTANT}, \
    STRING("ST", GE_UPDATES, GE_SYSTEM), {"Q", GE_WRITES, GE_OWN, GE_BY_SHIFT, GE_SYSTEM}
#define COMMUNICATION {"IN", GE_READS, GE_WORD, 1, GE_NO_DISCRETE | GE_NO_WIRE}, VALUE("SYSID", GE_WORD, 0), \
    VALUE("TASK", GE_DWORD, 0)

static const GeParameter none[] = {{0}};
PARAMETERS(contact, {"", GE_READS, GE_BIT, 1, 0});
PARAMETERS(coil, {"", GE_WRITES, GE_BIT, 1, 0});
PARAMETERS(timer_30, PRESET, ADDRESS(3));
PARAMETERS(timer_70, PRESET, ADDRESS(3), CURRENT);
PARAMETERS(counter_30, FLOW_IN("R"), PRESET, ADDRESS(3));
PARAMETERS(counter_70, FLOW_IN("R"), PRESET, ADDRESS(3), CURRENT);
PARAMETERS(binary, VALUE("I1", GE_OWN, 0), VALUE("I2", GE_OWN, 0), RESULT("Q", GE_OWN, 0));
PARAMETERS(unary, VALUE("IN", GE_OWN, 0), RESULT("Q", GE_OWN, 0));
PARAMETERS(mixed_product, VALUE("I1", GE_INT, 0), VALUE("I2", GE_INT, 0), RESULT("Q", GE_DINT, 0));
PARAMETERS(mixed_quotient, VALUE("I1", GE_DINT, 0), VALUE("I2", GE_INT, 0), RESULT("Q", GE_INT, 0));
PARAMETERS(relation_30, VALUE("I1", GE_OWN, 0), VALUE("I2", GE_OWN, 0));
PARAMETERS(relation_70, VALUE("I1", GE_OWN, 0), VALUE("I2", GE_OWN, 0), FLOW_OUT("Q"));
PARAMETERS(three_way, VALUE("I1", GE_OWN, 0), VALUE("I2", GE_OWN, 0), FLOW_OUT("LT"), FLOW_OUT("EQ"), FLOW_OUT("GT"));
PARAMETERS(range, VALUE("L1", GE_OWN, 0), VALUE("L2", GE_OWN, 0), {"IN", GE_READS, GE_OWN, 1, 0});
PARAMETERS(logic, STRING("I1", GE_READS, GE_SYSTEM | GE_CONSTANT), STRING("I2", GE_READS, GE_SYSTEM | GE_CONSTANT), BITS_OUT);
PARAMETERS(inversion, STRING("I1", GE_READS, GE_SYSTEM | GE_CONSTANT), BITS_OUT);
PARAMETERS(shift, FLOW_IN("B1"), BITS_IN("IN"), VALUE("N", GE_INT, 0), BITS_OUT, FLOW_OUT("B2"));
PARAMETERS(rotation, BITS_IN("IN"), VALUE("N", GE_INT, 0), BITS_OUT);
PARAMETERS(bit_test_30, BITS_IN("IN"), VALUE("BIT", GE_INT, 0));
PARAMETERS(bit_test_70, BITS_IN("IN"), VALUE("BIT", GE_INT, 0), FLOW_OUT("Q"));
PARAMETERS(bit_change, STRING("IN", GE_UPDATES, GE_SYSTEM), VALUE("BIT", GE_INT, 0));
PARAMETERS(bit_position_30, BITS_IN("IN"), RESULT("POS", GE_INT, 0));
PARAMETERS(bit_position_70, BITS_IN("IN"), RESULT("POS", GE_INT, 0), FLOW_OUT("Q"));
PARAMETERS(masked_30, MASKED_COMPARE);
PARAMETERS(masked_70, MASKED_COMPARE, FLOW_OUT("MC"));
PARAMETERS(move, STRING("IN", GE_READS, GE_SYSTEM | GE_CONSTANT), BITS_OUT);
PARAMETERS(block_move, ITEM("IN1"), ITEM("IN2"), ITEM("IN3"), ITEM("IN4"), ITEM("IN5"), ITEM("IN6"), ITEM("IN7"),
           {"Q", GE_WRITES, GE_OWN, 7, GE_SYSTEM});
PARAMETERS(block_clear, STRING("IN", GE_WRITES, GE_SYSTEM | GE_NO_WIRE));
PARAMETERS(register_30, FLOW_IN("R"), SHIFT_REGISTER);
PARAMETERS(register_70, FLOW_IN("R"), VALUE("N", GE_INT, GE_ONLY_CONSTANT | GE_OPTIONAL), SHIFT_REGISTER);
PARAMETERS(sequencer, FLOW_IN("R"), FLOW_IN("DIR"), VALUE("STEP", GE_INT, GE_OPTIONAL),
           {"ST", GE_UPDATES, GE_BIT, GE_BY_LENGTH, GE_SYSTEM | GE_OPTIONAL}, ADDRESS(3));
PARAMETERS(array_move, STRING("SR", GE_READS, GE_SYSTEM), VALUE("SNX", GE_INT, 0), VALUE("DNX", GE_INT, 0),
           VALUE("N", GE_INT, 0), STRING("DS", GE_WRITES, GE_SYSTEM));
PARAMETERS(search, STRING("AR", GE_READS, GE_SYSTEM), VALUE("NXIN", GE_INT, 0), VALUE("IN", GE_OWN, GE_SYSTEM),
           RESULT("NXOUT", GE_INT, 0));
PARAMETERS(table_read, STRING("TB", GE_READS, GE_NO_WIRE), POINTER, RESULT("Q", GE_OWN, 0), FLOW_OUT("EM"));
PARAMETERS(queue_read, STRING("TB", GE_UPDATES, 0), POINTER, RESULT("Q", GE_OWN, 0), FLOW_OUT("EM"));
PARAMETERS(table_write, STRING("TB", GE_UPDATES, 0), POINTER, VALUE("IN", GE_OWN, 0), FLOW_OUT("FL"));
PARAMETERS(sort, STRING("IN", GE_UPDATES, 0), {"Q", GE_WRITES, GE_INT, GE_BY_LENGTH, 0});
PARAMETERS(to_int, VALUE("IN", GE_OWN, 0), RESULT("Q", GE_INT, 0));
PARAMETERS(to_uint, VALUE("IN", GE_OWN, 0), RESULT("Q", GE_UINT, 0));
PARAMETERS(to_dint, VALUE("IN", GE_OWN, 0), RESULT("Q", GE_DINT, 0));
PARAMETERS(to_real, VALUE("IN", GE_OWN, 0), RESULT("Q", GE_REAL, 0));
PARAMETERS(to_word, VALUE("IN", GE_OWN, 0), RESULT("Q", GE_WORD, 0));
PARAMETERS(to_bcd4, VALUE("IN", GE_OWN, 0), RESULT("Q", GE_BCD4, 0));
PARAMETERS(to_bcd8, VALUE("IN", GE_OWN, 0), RESULT("Q", GE_BCD8, 0));
PARAMETERS(commreq_30, COMMUNICATION);
PARAMETERS(commreq_70, COMMUNICATION, FLOW_OUT("FT"));
PARAMETERS(vme_read, VME_ADDRESS, STRING("Q", GE_WRITES, 0));
PARAMETERS(vme_write, STRING("IN", GE_READS, GE_CONSTANT), VME_ADDRESS);
PARAMETERS(vme_modify, VALUE("OP", GE_INT, GE_ONLY_CONSTANT), VALUE("MSK", GE_WORD, 0), VME_ADDRESS);
PARAMETERS(vme_test, VME_ADDRESS, FLOW_OUT("Q"));
PARAMETERS(do_io, {"ST", GE_READS, GE_BIT, GE_BY_IO_RANGE, 0}, {"END", GE_READS, GE_BIT, 1, GE_NO_WIRE},
           {"ALT", GE_UPDATES, GE_BIT, GE_BY_IO_RANGE, GE_OPTIONAL});
PARAMETERS(recorder, FLOW_IN("R"), FLOW_IN("T"), ADDRESS(PLC_GE_RECORDER_WORDS));
PARAMETERS(request, VALUE("FNC", GE_INT, 0), {"PARM", GE_UPDATES, GE_WORD, GE_BY_REQUEST, 0});
PARAMETERS(pid, FLOW_IN("MAN"), FLOW_IN("UP"), FLOW_IN("DN"), VALUE("SP", GE_INT, 0),
           {"PV", GE_READS, GE_INT, 1, GE_CONSTANT_70}, RESULT("CV", GE_INT, 0), ADDRESS(PLC_GE_PID_WORDS));

enum {
    ANY_BIT = (1 << GE_DISCRETE_COUNT) - 1,
    ANALOG = 1 << GE_AI | 1 << GE_AQ,
    ANY_IO = 1 << GE_I | 1 << GE_Q | ANALOG,
    VOLATILE_BIT = 1 << GE_Q | 1 << GE_M | 1 << GE_T,
    RETAINED_BIT = 1 << GE_Q | 1 << GE_M | 1 << GE_G | 1 << GE_SA | 1 << GE_SB | 1 << GE_SC,
    COUNTS = GE_UNGUARDED | GE_DIRECT | GE_TOP_OUTPUT,
    TIMES = COUNTS | GE_TIME_BASE,
};

#define CONTACT(names, mnemonics, families, lower, variant, symbol, taken, flag) \
    {names, mnemonics, families, GE_CONTACT, lower, variant, contact, .flags = (flag), .tables = (taken), .printed = (symbol)}
#define COIL(names, mnemonics, variant, symbol, taken, flag) \
    {names, mnemonics, GE_BOTH, GE_COIL, ge_lower_coil, variant, coil, .flags = (flag), .tables = (taken), .printed = (symbol)}
#define CONTROL(names, mnemonics, families, kind, flag) {names, mnemonics, families, kind, .parameters = none, .flags = (flag)}
#define ROW(names, mnemonics, families, lower, variant, ...) \
    {names, mnemonics, families, .kind = GE_FUNCTION, lower, variant, __VA_ARGS__}
#define NUMBERS_30 {GE_INT, GE_DINT, GE_REAL}
#define NUMBERS_70 {GE_INT, GE_UINT, GE_DINT, GE_REAL}
#define WORDS {GE_WORD, GE_DWORD}
#define ITEMS {GE_INT, GE_UINT, GE_DINT, GE_WORD, GE_DWORD}
#define MATH(name, function) ROW(name, "", GE_BOTH, ge_lower_real_function, function, unary, {GE_REAL})
#define RELATION(name, op) \
    ROW(name, "", GE_30, ge_lower_relation, op, relation_30, NUMBERS_30, .flags = GE_PURE, .first_output = "Q"), \
    ROW(name, "", GE_70, ge_lower_relation, op, relation_70, NUMBERS_70, .flags = GE_PURE)
#define SEARCH(name, mnemonic, relations) \
    ROW(name, mnemonic, GE_30, ge_lower_search, relations, search, {GE_INT, GE_DINT, GE_BYTE, GE_WORD}, 32767, .first_output = "FD")
#define CONVERT(name, mnemonics, families, truncates, parameters, ...) \
    ROW(name, mnemonics, families, ge_lower_conversion, truncates, parameters, {__VA_ARGS__}, .flags = GE_CONVERSION)

static const GeInstruction instructions[] = {
    CONTACT("NOCON", "", GE_BOTH, ge_lower_contact, 0, "] [", ANY_BIT, 0),
    CONTACT("NCCON", "", GE_BOTH, ge_lower_contact, 0, "]/[", ANY_BIT, GE_NEGATED),
    CONTACT("PCON", "", GE_70, ge_lower_contact, 0, "]^[", ANY_BIT, GE_TRANSITION),
    CONTACT("NCON", "", GE_70, ge_lower_contact, 0, "]V[", ANY_BIT, GE_TRANSITION | GE_NEGATED),
    CONTACT("FAULT", "FA", GE_70, ge_lower_status_contact, GE_POINT_FAULT, "[FAULT]", ANY_IO, GE_LOCATES),
    CONTACT("NOFAULT", "NOF NOFLT", GE_70, ge_lower_status_contact, GE_POINT_FAULT, "[NOFLT]", ANY_IO, GE_LOCATES | GE_NEGATED),
    CONTACT("HIALR", "HI", GE_70, ge_lower_status_contact, GE_HIGH_ALARM, "[HIALR]", ANALOG, 0),
    CONTACT("LOALR", "LO", GE_70, ge_lower_status_contact, GE_LOW_ALARM, "[LOALR]", ANALOG, 0),
    {"CONC", "", GE_BOTH, GE_CONTACT, ge_lower_continuation_contact, .parameters = none},

    COIL("OUT", "NOCOI NOCOIL", GE_PLAIN_COIL, "( )", VOLATILE_BIT, GE_VOLATILE),
    COIL("", "NCCOI NCCOIL", GE_PLAIN_COIL, "(/)", VOLATILE_BIT, GE_VOLATILE | GE_NEGATED),
    COIL("OUTM", "NOM NOMCOIL", GE_PLAIN_COIL, "(M)", RETAINED_BIT, 0),
    COIL("", "NCM NCMCOIL", GE_PLAIN_COIL, "(/M)", RETAINED_BIT, GE_NEGATED),
    COIL("SET", "SL SLAT", GE_SET_COIL, "(S)", VOLATILE_BIT, GE_VOLATILE),
    COIL("RST", "RL RLAT", GE_RESET_COIL, "(R)", VOLATILE_BIT, GE_VOLATILE),
    COIL("SETM", "SM SMLAT", GE_SET_COIL, "(SM)", RETAINED_BIT, 0),
    COIL("RSTM", "RM RMLAT", GE_RESET_COIL, "(RM)", RETAINED_BIT, 0),
    COIL("OUT+", "PCOI PCOIL", GE_EDGE_COIL, "(^)", VOLATILE_BIT | RETAINED_BIT, 0),
    COIL("OUT-", "NCOI NCOIL", GE_EDGE_COIL, "(V)", VOLATILE_BIT | RETAINED_BIT, GE_NEGATED),
    {"", "COILC", GE_BOTH, GE_COIL, ge_lower_continuation_coil, .parameters = none},

    ROW("ONDTR", "ON", GE_30, ge_lower_on_delay, 0, counter_30, .flags = TIMES, .first_output = "Q"),
    ROW("ONDTR", "ON", GE_70, ge_lower_on_delay, 0, counter_70, .flags = TIMES, .first_output = "Q"),
    ROW("TMR", "TM", GE_30, ge_lower_on_delay, 0, timer_30, .flags = TIMES, .first_output = "Q"),
    ROW("TMR", "TM", GE_70, ge_lower_on_delay, 0, timer_70, .flags = TIMES, .first_output = "Q"),
    ROW("OFDT", "OF", GE_30, ge_lower_off_delay, 0, timer_30, .flags = TIMES, .first_output = "Q"),
    ROW("OFDT", "OF", GE_70, ge_lower_off_delay, 0, timer_70, .flags = TIMES, .first_output = "Q"),
    ROW("UPCTR", "UP", GE_30, ge_lower_counter, IR_ADD, counter_30, .flags = COUNTS, .first_output = "Q"),
    ROW("UPCTR", "UP", GE_70, ge_lower_counter, IR_ADD, counter_70, .flags = COUNTS, .first_output = "Q"),
    ROW("DNCTR", "DN", GE_30, ge_lower_counter, IR_SUB, counter_30, .flags = COUNTS, .first_output = "Q"),
    ROW("DNCTR", "DN", GE_70, ge_lower_counter, IR_SUB, counter_70, .flags = COUNTS, .first_output = "Q"),

    ROW("ADD", "AD", GE_30, ge_lower_arithmetic, IR_ADD, binary, NUMBERS_30),
    ROW("ADD", "AD", GE_70, ge_lower_arithmetic, IR_ADD, binary, NUMBERS_70),
    ROW("SUB", "", GE_30, ge_lower_arithmetic, IR_SUB, binary, NUMBERS_30),
    ROW("SUB", "", GE_70, ge_lower_arithmetic, IR_SUB, binary, NUMBERS_70),
    ROW("MUL", "", GE_30, ge_lower_arithmetic, IR_MUL, binary, NUMBERS_30),
    ROW("MUL", "MU", GE_70, ge_lower_arithmetic, IR_MUL, binary, NUMBERS_70),
    ROW("MUL", "MU", GE_70, ge_lower_arithmetic, IR_MUL, mixed_product, {GE_MIXED}),
    ROW("DIV", "", GE_30, ge_lower_arithmetic, IR_DIV, binary, NUMBERS_30),
    ROW("DIV", "", GE_70, ge_lower_arithmetic, IR_DIV, binary, NUMBERS_70),
    ROW("DIV", "", GE_70, ge_lower_arithmetic, IR_DIV, mixed_quotient, {GE_MIXED}),
    ROW("MOD", "", GE_30, ge_lower_modulo, 0, binary, {GE_INT, GE_DINT}),
    ROW("MOD", "", GE_70, ge_lower_modulo, 0, binary, {GE_INT, GE_UINT, GE_DINT}),
    ROW("SQRT", "SQ", GE_BOTH, ge_lower_square_root, 0, unary, NUMBERS_30),
    ROW("ABS", "", GE_70, ge_lower_absolute, 0, unary, NUMBERS_30),
    MATH("SIN", IR_SIN),
    MATH("COS", IR_COS),
    MATH("TAN", IR_TAN),
    MATH("ASIN", IR_ASIN),
    MATH("ACOS", IR_ACOS),
    MATH("ATAN", IR_ATAN),
    MATH("LOG", IR_LOG10),
    MATH("LN", IR_LN),
    MATH("EXP", IR_EXP),
    ROW("EXPT", "", GE_BOTH, ge_lower_arithmetic, IR_POW, binary, {GE_REAL}),
    ROW("RAD DEG_TO_RAD", "", GE_BOTH, ge_lower_angle, IR_DIV, unary, {GE_REAL}),
    ROW("DEG RAD_TO_DEG", "", GE_BOTH, ge_lower_angle, IR_MUL, unary, {GE_REAL}),

    RELATION("EQ", IR_EQ),
    RELATION("NE", IR_NE),
    RELATION("GT", IR_GT),
    RELATION("GE", IR_GE),
    RELATION("LT", IR_LT),
    RELATION("LE", IR_LE),
    ROW("CMP", "", GE_70, ge_lower_three_way, 0, three_way, NUMBERS_70, .flags = GE_PURE),
    ROW("RANGE", "", GE_30, ge_lower_range, 0, range, {GE_INT, GE_DINT, GE_WORD}, .flags = GE_PURE, .first_output = "Q"),

    ROW("AND", "AN", GE_30, ge_lower_logic, PLC_GE_AND, logic, {GE_WORD}, .flags = GE_NEEDS_SUFFIX),
    ROW("AND", "", GE_70, ge_lower_logic, PLC_GE_AND, logic, WORDS, 256, GE_NEEDS_SUFFIX),
    ROW("OR", "", GE_30, ge_lower_logic, PLC_GE_OR, logic, {GE_WORD}, .flags = GE_NEEDS_SUFFIX),
    ROW("OR", "", GE_70, ge_lower_logic, PLC_GE_OR, logic, WORDS, 256, GE_NEEDS_SUFFIX),
    ROW("XOR", "XO", GE_30, ge_lower_logic, PLC_GE_XOR, logic, {GE_WORD}),
    ROW("XOR", "", GE_70, ge_lower_logic, PLC_GE_XOR, logic, WORDS, 256),
    ROW("NOT", "", GE_30, ge_lower_logic, PLC_GE_NOT, inversion, {GE_WORD}, .flags = GE_NEEDS_SUFFIX),
    ROW("NOT", "", GE_70, ge_lower_logic, PLC_GE_NOT, inversion, WORDS, 256, GE_NEEDS_SUFFIX),
    ROW("SHL", "", GE_30, ge_lower_filling_shift, IR_SHL, shift, {GE_WORD}, 256),
    ROW("SHL", "", GE_70, ge_lower_checked_shift, IR_SHL, shift, WORDS, 256),
    ROW("SHR", "", GE_30, ge_lower_filling_shift, IR_SHR, shift, {GE_WORD}, 256),
    ROW("SHR", "", GE_70, ge_lower_checked_shift, IR_SHR, shift, WORDS, 256),
    ROW("ROL", "", GE_30, ge_lower_rotation_from_0, IR_ROL, rotation, {GE_WORD}, 256),
    ROW("ROL", "", GE_70, ge_lower_rotation_from_1, IR_ROL, rotation, WORDS, 256),
    ROW("ROR", "", GE_30, ge_lower_rotation_from_0, IR_ROR, rotation, {GE_WORD}, 256),
    ROW("ROR", "", GE_70, ge_lower_rotation_from_1, IR_ROR, rotation, WORDS, 256),
    ROW("BTST", "BT", GE_30, ge_lower_bit_test, 0, bit_test_30, {GE_WORD}, 256, GE_PURE, .first_output = "Q", .printed = "BIT_TEST"),
    ROW("BTST", "BT", GE_70, ge_lower_bit_test, 0, bit_test_70, WORDS, 256, GE_PURE, .printed = "BIT_TEST"),
    ROW("BSET", "BS", GE_30, ge_lower_bit_change, true, bit_change, {GE_WORD}, 256, .printed = "BIT_SET"),
    ROW("BSET", "BS", GE_70, ge_lower_bit_change, true, bit_change, WORDS, 256, .printed = "BIT_SET"),
    ROW("BCLR", "BCL", GE_30, ge_lower_bit_change, false, bit_change, {GE_WORD}, 256, .printed = "BIT_CLR"),
    ROW("BCLR", "BC", GE_70, ge_lower_bit_change, false, bit_change, WORDS, 256, .printed = "BIT_CLR"),
    ROW("BPOS", "BP", GE_30, ge_lower_bit_position, 0, bit_position_30, {GE_WORD}, 256, .printed = "BIT_POS"),
    ROW("BPOS", "", GE_70, ge_lower_bit_position, 0, bit_position_70, WORDS, 256, .printed = "BIT_POS"),
    ROW("MSKCMP", "MCOMP MCM", GE_30, ge_lower_masked_compare, 0, masked_30, {GE_WORD}, 4095, .first_output = "MC", .printed = "MASK_COMP"),
    ROW("MSKCMP", "MCOMP MCM", GE_30, ge_lower_masked_compare, 0, masked_30, {GE_DWORD}, 2047, .first_output = "MC", .printed = "MASK_COMP"),
    ROW("MCMP", "MCM", GE_70, ge_lower_masked_compare, 1, masked_70, WORDS, 256, .printed = "MASK_COMP"),

    ROW("MOVE", "MOV", GE_30, ge_lower_move, 0, move, {GE_INT, GE_BIT, GE_WORD, GE_REAL}, 256),
    ROW("MOVE", "MOV", GE_70, ge_lower_move, 0, move, {GE_INT, GE_UINT, GE_DINT, GE_BIT, GE_WORD, GE_DWORD, GE_REAL}, 32767, GE_COPIES_EDGES),
    ROW("BLKMOV", "BLKM", GE_30, ge_lower_block_move, 0, block_move, {GE_INT, GE_WORD, GE_REAL}, .printed = "BLKMV"),
    ROW("BLKMOV", "BLKM", GE_70, ge_lower_block_move, 0, block_move, {GE_INT, GE_UINT, GE_DINT, GE_WORD, GE_DWORD, GE_REAL}, .printed = "BLKMV"),
    ROW("BLKCLR", "BLKC BLKCL", GE_BOTH, ge_lower_block_clear, 0, block_clear, {GE_WORD}, 256),
    ROW("SHFR", "SHF", GE_30, ge_lower_shift_register, false, register_30, {GE_WORD, GE_BIT}, 256, GE_UNGUARDED),
    ROW("SHFR SHFREG", "", GE_70, ge_lower_shift_register, true, register_70, {GE_WORD, GE_DWORD, GE_BIT}, 256, GE_UNGUARDED),
    ROW("BITSEQ", "BI", GE_BOTH, ge_lower_sequencer, 0, sequencer, .max_length = 256, GE_UNGUARDED | GE_DIRECT),
    ROW("SWAP", "SW", GE_70, ge_lower_swap, 0, move, WORDS, 256),
    ROW("ARRAY_MOVE", "AR", GE_30, ge_lower_array_move, 0, array_move, {GE_INT, GE_DINT, GE_BIT, GE_BYTE, GE_WORD}, 32767),
    SEARCH("SRCH_EQ", "SRCHE", PLC_GE_EQUAL),
    SEARCH("SRCH_NE", "SRCHN", PLC_GE_LESS | PLC_GE_GREATER),
    SEARCH("SRCH_GT", "SRCHGT", PLC_GE_GREATER),
    SEARCH("SRCH_GE", "SRCHGE", PLC_GE_GREATER | PLC_GE_EQUAL),
    SEARCH("SRCH_LT", "SRCHLT", PLC_GE_LESS),
    SEARCH("SRCH_LE", "SRCHLE", PLC_GE_LESS | PLC_GE_EQUAL),
    ROW("TBLRD", "TBLR", GE_70, ge_lower_table_read, 0, table_read, ITEMS, 256),
    ROW("TBLWRT", "TBLW", GE_70, ge_lower_table_write, 0, table_write, ITEMS, 256),
    ROW("LIFORD", "LIFOR", GE_70, ge_lower_stack_read, false, table_read, ITEMS, 256),
    ROW("FIFORD", "FIFOR", GE_70, ge_lower_stack_read, true, queue_read, ITEMS, 256),
    ROW("LIFOWRT", "LIFOW", GE_70, ge_lower_stack_write, 0, table_write, ITEMS, 256),
    ROW("FIFOWRT", "FIFOW", GE_70, ge_lower_stack_write, 0, table_write, ITEMS, 256),
    ROW("SORT", "", GE_70, ge_lower_sort, 0, sort, {GE_INT, GE_UINT, GE_WORD}, 32767),

    CONVERT("TO_BCD4", "BCD4", GE_30, false, to_bcd4, GE_INT),
    CONVERT("TO_INT", "", GE_30, false, to_int, GE_BCD4, GE_REAL),
    CONVERT("TO_DINT", "", GE_30, false, to_dint, GE_REAL),
    CONVERT("TO_REAL", "", GE_30, false, to_real, GE_INT, GE_DINT, GE_WORD),
    CONVERT("TO_REAL", "BCD4_R", GE_30, false, to_real, GE_BCD4),
    CONVERT("TO_WORD", "TO_W", GE_30, false, to_word, GE_REAL),
    CONVERT("TO_BCD4", "BCD4", GE_70, false, to_bcd4, GE_INT, GE_UINT),
    CONVERT("TO_BCD8", "BCD8", GE_70, false, to_bcd8, GE_DINT),
    CONVERT("TO_UINT", "UINT UI", GE_70, false, to_uint, GE_INT, GE_DINT, GE_BCD4, GE_REAL),
    CONVERT("TO_INT", "INT I", GE_70, false, to_int, GE_UINT, GE_DINT, GE_BCD4, GE_REAL),
    CONVERT("TO_DINT", "DINT DIN", GE_70, false, to_dint, GE_INT, GE_UINT, GE_BCD8, GE_REAL),
    CONVERT("TO_REAL", "REAL R", GE_70, false, to_real, GE_INT, GE_UINT, GE_DINT, GE_BCD4, GE_BCD8),
    CONVERT("TRUN_INT", "TRINT", GE_BOTH, true, to_int, GE_REAL),
    CONVERT("TRUN_DINT", "TRDINT", GE_BOTH, true, to_dint, GE_REAL),

    ROW("COMMREQ", "COMMR", GE_30, ge_lower_communication, 0, commreq_30, .first_output = "FT"),
    ROW("COMMREQ", "COMMR", GE_70, ge_lower_communication, 0, commreq_70),
    ROW("VMERD", "", GE_70, ge_lower_vme_read, 0, vme_read, {GE_BYTE, GE_WORD}, 32767),
    ROW("VMEWRT", "VMEW", GE_70, ge_lower_vme_write, 0, vme_write, {GE_BYTE, GE_WORD}, 32767),
    ROW("VMERMW", "VMERM", GE_70, ge_lower_vme_modify, 0, vme_modify, {GE_BYTE, GE_WORD}),
    ROW("VMETS VMETST", "VMET", GE_70, ge_lower_vme_test, 0, vme_test, {GE_BYTE, GE_WORD}),
    ROW("DOIO", "DO", GE_BOTH, ge_lower_do_io, 0, do_io),
    ROW("SUSIO", "SUS", GE_70, ge_lower_suspend_io, 0, none),
    ROW("SER", "", GE_30, ge_lower_recorder, 0, recorder, .flags = GE_UNGUARDED),
    ROW("SVCREQ", "SV SVC", GE_BOTH, ge_lower_request, 0, request),
    ROW("PID_ISA PIDISA", "PIDIS", GE_BOTH, ge_lower_pid, PLC_GE_PID_ISA, pid, .flags = GE_DIRECT),
    ROW("PID_IND PIDIND", "PIDIN", GE_BOTH, ge_lower_pid, 0, pid, .flags = GE_DIRECT),

    CONTROL("CALL", "CA", GE_BOTH, GE_CALL, 0),
    CONTROL("END", "", GE_BOTH, GE_END, 0),
    CONTROL("MCR", "", GE_BOTH, GE_MCR, 0),
    CONTROL("MCRN", "", GE_30, GE_MCR, GE_NESTED),
    CONTROL("ENDMCR", "EN", GE_BOTH, GE_ENDMCR, 0),
    CONTROL("ENDMCRN", "", GE_30, GE_ENDMCR, GE_NESTED),
    CONTROL("JUMP", "J", GE_BOTH, GE_JUMP, 0),
    CONTROL("JUMPN", "", GE_30, GE_JUMP, GE_NESTED),
    CONTROL("LABEL", "LA", GE_BOTH, GE_LABEL, 0),
    CONTROL("LABELN", "", GE_30, GE_LABEL, GE_NESTED),
    CONTROL("COMMENT", "COMME", GE_BOTH, GE_COMMENT, 0),
};
// clang-format on

const GeInstruction ge_series_join = {"AND BLK", "", GE_BOTH, GE_JOIN, .variant = IR_AND, .parameters = none};
const GeInstruction ge_parallel_join = {"OR BLK", "", GE_BOTH, GE_JOIN, .variant = IR_OR, .parameters = none};

const GeInstruction *ge_instruction_at(size_t index) {
    return index < COUNT_OF(instructions) ? &instructions[index] : NULL;
}
