;; Counts in a file's bytes, 16 at a time. `node scripts/build-wasm.js` turns this into scan-wasm.ts.
;; plainScanner in scan.ts says the same in TypeScript, and a test holds the two together.
(module
  ;; scan.ts lays it out: a window that files are read into, and room to copy other bytes to.
  (memory (export "memory") 16 16)

  ;; All ones in the lanes that lie before $end.
  (func $lanesBefore (param $at i32) (param $end i32) (result v128)
    (i8x16.gt_s
      (i8x16.splat (i32.sub (local.get $end) (local.get $at)))
      (v128.const i8x16 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)))

  ;; Leaves four i32 at address 0: the LFs, the CRs, whether any byte is above 127, and a checksum.
  ;; The checksum is Fletcher's, in four lanes, over the bytes padded with 1 to 16 zeros.
  (func (export "survey") (param $at i32) (param $end i32)
    (local $bytes v128) (local $any v128) (local $sum v128) (local $sums v128)
    (local $feeds v128) (local $returns v128) (local $allFeeds v128) (local $allReturns v128)
    (local $lf v128) (local $cr v128) (local $stop i32) (local $last i32)
    (local.set $lf (i8x16.splat (i32.const 10)))
    (local.set $cr (i8x16.splat (i32.const 13)))
    (local.set $last
      (i32.sub (local.get $end) (i32.and (i32.sub (local.get $end) (local.get $at)) (i32.const 15))))

    (block $done
      (loop $rounds
        (br_if $done (i32.eq (local.get $at) (local.get $last)))
        ;; A lane counts to 255, so a round has at most that many steps.
        (local.set $stop (i32.add (local.get $at) (i32.const 4080)))
        (if (i32.gt_u (local.get $stop) (local.get $last)) (then (local.set $stop (local.get $last))))
        (local.set $feeds (v128.const i64x2 0 0))
        (local.set $returns (v128.const i64x2 0 0))
        (loop $steps
          (local.set $bytes (v128.load (local.get $at)))
          ;; A match is -1.
          (local.set $feeds (i8x16.sub (local.get $feeds) (i8x16.eq (local.get $bytes) (local.get $lf))))
          (local.set $returns (i8x16.sub (local.get $returns) (i8x16.eq (local.get $bytes) (local.get $cr))))
          (local.set $any (v128.or (local.get $any) (local.get $bytes)))
          (local.set $sum (i32x4.add (local.get $sum) (local.get $bytes)))
          (local.set $sums (i32x4.add (local.get $sums) (local.get $sum)))
          (br_if $steps (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $stop))))
        (local.set $allFeeds (i32x4.add (local.get $allFeeds)
          (i32x4.extadd_pairwise_i16x8_u (i16x8.extadd_pairwise_i8x16_u (local.get $feeds)))))
        (local.set $allReturns (i32x4.add (local.get $allReturns)
          (i32x4.extadd_pairwise_i16x8_u (i16x8.extadd_pairwise_i8x16_u (local.get $returns)))))
        (br $rounds)))

    (local.set $bytes
      (v128.and (v128.load (local.get $at)) (call $lanesBefore (local.get $at) (local.get $end))))
    (local.set $sum (i32x4.add (local.get $sum) (local.get $bytes)))
    (local.set $sums (i32x4.add (local.get $sums) (local.get $sum)))
    (i32.store (i32.const 0) (i32.add (call $total (local.get $allFeeds))
      (i32.popcnt (i8x16.bitmask (i8x16.eq (local.get $bytes) (local.get $lf))))))
    (i32.store (i32.const 4) (i32.add (call $total (local.get $allReturns))
      (i32.popcnt (i8x16.bitmask (i8x16.eq (local.get $bytes) (local.get $cr))))))
    (i32.store (i32.const 8) (i8x16.bitmask (v128.or (local.get $any) (local.get $bytes))))
    (i32.store (i32.const 12) (call $total (i32x4.add
      (i32x4.mul (local.get $sum) (v128.const i32x4 0x9e3779b1 0x85ebca6b 0xc2b2ae35 0x27d4eb2f))
      (i32x4.mul (local.get $sums) (v128.const i32x4 0x165667b2 0x7feb352e 0x846ca68a 0x2c1b3c6e))))))

  (func $total (param $lanes v128) (result i32)
    (i32.add
      (i32.add (i32x4.extract_lane 0 (local.get $lanes)) (i32x4.extract_lane 1 (local.get $lanes)))
      (i32.add (i32x4.extract_lane 2 (local.get $lanes)) (i32x4.extract_lane 3 (local.get $lanes)))))

  ;; How many bits of the mask of the last step, which ended at $at, stand for bytes from $end on.
  (func $beyond (param $mask i32) (param $at i32) (param $end i32) (result i32)
    (i32.popcnt (i32.shr_u (local.get $mask) (i32.sub (i32.add (local.get $end) (i32.const 16)) (local.get $at)))))

  ;; The CRs that an LF follows. There must be at least two bytes.
  (func (export "countCrlf") (param $at i32) (param $end i32) (result i32)
    (local $count i32) (local $mask i32) (local $lf v128) (local $cr v128)
    (local.set $lf (i8x16.splat (i32.const 10)))
    (local.set $cr (i8x16.splat (i32.const 13)))
    (local.set $end (i32.sub (local.get $end) (i32.const 1)))
    (loop $steps
      (local.set $mask (i8x16.bitmask (v128.and
        (i8x16.eq (v128.load (local.get $at)) (local.get $cr))
        (i8x16.eq (v128.load offset=1 (local.get $at)) (local.get $lf)))))
      (local.set $count (i32.add (local.get $count) (i32.popcnt (local.get $mask))))
      (br_if $steps (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))
    (i32.sub (local.get $count) (call $beyond (local.get $mask) (local.get $at) (local.get $end))))

  ;; The UTF-16 units of valid UTF-8: one for each byte that starts a character, two from 0xF0 on.
  (func (export "countUnits") (param $at i32) (param $end i32) (result i32)
    (local $count i32) (local $starts i32) (local $pairs i32)
    (local $bytes v128) (local $lastContinuation v128) (local $firstOfFour v128)
    (local.set $lastContinuation (i8x16.splat (i32.const 0xbf)))
    (local.set $firstOfFour (i8x16.splat (i32.const 0x70)))
    (loop $steps
      (local.set $bytes (v128.load (local.get $at)))
      (local.set $starts (i8x16.bitmask (i8x16.gt_s (local.get $bytes) (local.get $lastContinuation))))
      ;; Only 0xF0 and above keep their top bit when 0x70 is taken away.
      (local.set $pairs (i8x16.bitmask (i8x16.sub_sat_u (local.get $bytes) (local.get $firstOfFour))))
      (local.set $count (i32.add (local.get $count)
        (i32.add (i32.popcnt (local.get $starts)) (i32.popcnt (local.get $pairs)))))
      (br_if $steps (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))
    (i32.sub (local.get $count) (i32.add
      (call $beyond (local.get $starts) (local.get $at) (local.get $end))
      (call $beyond (local.get $pairs) (local.get $at) (local.get $end))))))
