(* Until its input ends, reads a line with a question and a claim, and a line with a proof. Prints
   "confirmed" and the claim if the kernel accepts them, and else "rejected" or "too large".

   A line is natural numbers of any size, in hexadecimal. A list is its length and then its items,
   and an option is a list of at most one. Records are their fields in order. *)

module K = Extracted

let digits = "0123456789abcdef"
let word line = Scanf.bscanf line " %[0-9a-f]" (function "" -> failwith "no number" | w -> w)

let with_bit n bit =
  match n with
  | K.N0 -> if bit then K.Npos K.XH else K.N0
  | K.Npos p -> K.Npos (if bit then K.XI p else K.XO p)

let with_digit n digit =
  let value = String.index digits digit in
  List.fold_left (fun n mask -> with_bit n (value land mask > 0)) n [ 8; 4; 2; 1 ]

let number line = Seq.fold_left with_digit K.N0 (String.to_seq (word line))

(* [value] holds the bits of the current digit so far, and the next bit is worth [place]. *)
let rec in_digits p value place lower =
  if place = 16 then in_digits p 0 1 (digits.[value] :: lower)
  else match p with
    | K.XH -> String.of_seq (List.to_seq (digits.[value + place] :: lower))
    | K.XO rest -> in_digits rest value (2 * place) lower
    | K.XI rest -> in_digits rest (value + place) (2 * place) lower

let show = function K.N0 -> "0" | K.Npos p -> in_digits p 0 1 []

let int line =
  match int_of_string ("0x" ^ word line) with n when n >= 0 -> n | _ -> failwith "large"
let bool line = match int line with 0 -> K.False | 1 -> K.True | _ -> failwith "not 0 or 1"

let list item line =
  let backwards = ref [] in
  for _ = 1 to int line do backwards := item line :: !backwards done;
  List.fold_left (fun rest x -> K.Cons (x, rest)) K.Nil !backwards

let option item line = match bool line with K.False -> K.None | K.True -> K.Some (item line)
let numbers = list number

(* OCaml evaluates arguments in no fixed order, hence a `let` for each field. *)
let keyed item line = let a = number line in let b = item line in K.Pair (a, b)
let pair = keyed number

let tree line =
  let parents = list (option number) line in
  let labels = numbers line in
  let edge_labels = numbers line in
  { K.parents; labels; edge_labels }

let question line =
  let pattern = tree line in
  let host = tree line in
  let closed = numbers line in
  let in_mode = List.nth [ K.Root; K.Anywhere; K.Unrooted ] (int line) in
  let by_rule =
    match int line with
    | 3 -> K.Regex (list pair line)
    | rule -> List.nth [ K.Ignore; K.Exact; K.Wildcard ] rule in
  let ordered = bool line in
  let descendants = numbers line in
  { K.pattern; host; closed; in_mode; by_rule; ordered; descendants }

let costs line =
  let delete = number line in
  let insert = number line in
  let rename = option number line in
  let deletes = list pair line in
  let inserts = list pair line in
  let renames = list (keyed (list (keyed (option number)))) line in
  { K.delete; insert; rename; deletes; inserts; renames }

let claim line =
  match int line with
  | 0 -> K.Embed (bool line)
  | 1 -> K.Isomorphic (bool line)
  | 2 -> K.Common (number line)
  | 3 -> K.Count (number line)
  | 4 -> let prices = costs line in K.Distance (prices, number line)
  | _ -> failwith "no such claim"

let spell = function
  | K.Embed yes -> Printf.sprintf "embed %b" (yes = K.True)
  | K.Isomorphic yes -> Printf.sprintf "isomorphic %b" (yes = K.True)
  | K.Common nodes -> "common " ^ show nodes
  | K.Count mappings -> "count " ^ show mappings
  | K.Distance (_, cost) -> "distance " ^ show cost

(* The theorem holds for any proof, so no mistake in reading one can confirm a false claim. *)

let hint line =
  let the_root = number line in
  let depths = numbers line in
  { K.the_root; depths }

let shape line =
  let label_mark = option number line in
  let degree_mark = option number line in
  let edge_mark = option number line in
  let nodes = number line in
  let may_be_top = bool line in
  let branches = numbers line in
  let cut = option pair line in
  { K.label_mark; degree_mark; edge_mark; nodes; may_be_top; branches; cut }

let step line =
  let of_pattern = number line in
  let of_host = number line in
  let rows = list pair line in
  let columns = list pair line in
  { K.of_pattern; of_host; rows; columns }

let span_hint line =
  let starts = numbers line in
  let ends = numbers line in
  let preorder = numbers line in
  { K.starts; ends; preorder }

let rec cases line =
  match int line with
  | 0 ->
      let scale = number line in
      let rows = list pair line in
      K.Potentials (scale, rows, list pair line)
  | side ->
      let span = pair line in
      let used = cases line in
      let unused = cases line in
      if side = 1 then K.SplitRow (span, unused, used) else K.SplitColumn (span, unused, used)

let way line = match int line with 0 -> K.ByTable | _ -> K.ByCases (cases line)

let weighing line =
  let upper_node = number line in
  let upper_places = numbers line in
  let by_method = way line in
  { K.upper_node; upper_places; by_method }

let proof line =
  let pattern_hint = hint line in
  let host_hint = hint line in
  let mapping = list pair line in
  let pattern_shapes = list shape line in
  let host_shapes = list shape line in
  let subtree_shapes = numbers line in
  let whole_shapes = numbers line in
  let down_shapes = numbers line in
  let up_shapes = numbers line in
  let steps = list step line in
  let bound =
    { K.pattern_shapes; host_shapes; subtree_shapes; whole_shapes; down_shapes; up_shapes; steps }
  in
  let pattern_spans = span_hint line in
  let host_spans = span_hint line in
  let weighings = list weighing line in
  let on_top = way line in
  { K.pattern_hint; host_hint; mapping; bound; pattern_spans; host_spans; weighings; on_top }

let whole_line read text =
  let line = Scanf.Scanning.from_string text in
  let value = read line in
  Scanf.bscanf line " %!" value

let verdict first second =
  let q, c = whole_line (fun line -> let q = question line in (q, claim line)) first in
  match c with
  | K.Count (K.Npos _) when K.countable q = K.False -> "too large"
  | _ when K.kernel q c (whole_line proof second) = K.True -> "confirmed " ^ spell c
  | _ -> "rejected"

let () =
  try
    while true do
      let first = read_line () in
      let second = read_line () in
      print_endline
        (try verdict first second with
         | Failure _ | Scanf.Scan_failure _ | End_of_file -> "rejected: malformed"
         | Stack_overflow | Out_of_memory -> "too large")
    done
  with End_of_file -> ()
