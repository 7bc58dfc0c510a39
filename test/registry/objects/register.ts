/** A small dataset of related tables. Every record is made up. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { cli } from "../../support/cli.ts";
import { folderWith } from "../../support/files.ts";

export const SCHEMA_HEAD = `!!ObjTables type='Schema'
!Name,!Type,!Parent,!Format,!Verbose name
`;

export const SCHEMA = `${SCHEMA_HEAD}Office,Class,,column,Office
code,Attribute,Office,"String(primary=True, unique=True)",Code
share,Attribute,Office,Float,Share
site,Attribute,Office,"ManyToOne('Place', related_name='offices')",Site
Programme,Class,,row,Programme
number,Attribute,Programme,"PositiveInteger(primary=True, unique=True)",No.
Member,Class,,row,Member
id,Attribute,Member,"String(primary=True, unique=True)",Id
name,Attribute,Member,String,Full name
type,Attribute,Member,"Enum(['adult', 'child'])",Type
born,Attribute,Member,Date,Born
office,Attribute,Member,"ManyToOne('Office', related_name='members')",Office
programmes,Attribute,Member,"ManyToMany('Programme', related_name='members')",Programmes
wards,Attribute,Member,"OneToMany('Member', related_name='guardian')",Wards
home,Attribute,Member,"OneToOne('Place', related_name='resident')",Home
Officer,Class,Member,row,Officer
grade,Attribute,Officer,Integer(min=1),Grade
Place,Class,,multiple_cells,Place
plot,Attribute,Place,"String(primary=True, unique=True)",Plot no
town,Attribute,Place,String,Town
`;

export const OFFICES = `!!ObjTables type='Data' tableFormat='column' class='Office' name='Offices'
,!Code,N1,S2
,!Share,0.25,1.125
!Site,!Plot no,P-1,P-1
!Site,!Town,Thiès,Thiès
`;

export const MEMBERS = `!!ObjTables type='Data' class='Member' name='Members'
,,,,,,,!Home,!Home
!Id,!Full name,!Type,!Born,!Office,!Programmes,!Wards,!Plot no,!Town
%/ Made-up records /%
00731,Awa Ba,adult,1990-08-01,N1,"1, 2",731,P-2,Dakar
731,Moussa Ba,child,2015-03-04,S2,2,,,
`;

export const OTHERS = `!!ObjTables type='Data' class='Programme' name='Programmes'
!No.
1
2
!!ObjTables type='Data' class='Officer' name='Officers'
!Id,!Type,!Office,!Wards,!Grade
9,adult,N1,,3
`;

export const DATA = `!!!ObjTables source='made up'\n${OFFICES}\n${MEMBERS}\n${OTHERS}`;

/** A folder with `files`, and with the schema imported into `model`. */
export async function project(files = {}, schema = SCHEMA) {
  const cwd = folderWith({ "schema.csv": schema, ...files });
  const run = (line, options = {}) => cli(line.split(" "), { cwd, ...options });
  const imported = await run("model import schema.csv --out model");
  return { cwd, run, imported, text: (name) => readFileSync(join(cwd, name), "utf8") };
}
