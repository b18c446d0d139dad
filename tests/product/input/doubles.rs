//! What is given twice, stray dates, and files that differ from the one before.

use super::*;

#[test]
fn the_same_payroll_twice() {
    let resaved = "Employee ID;Period End;Cost Center;Retirement Code;Basic Pay\nB2;3/17/2007;Café;1;1999,2\nA1;3/17/2007;Café;k;2304,8\n";
    desk(clean()).and("pay-copy.txt", resaved).refuses(&["pay.csv", "pay-copy.txt", "2007-03-17"]);
    desk(clean()).and("pay-no-ids.csv", clean().replace("employee_id", "name")).refuses(&["pay.csv", "pay-no-ids.csv"]);
    desk(clean()).and("pay-part.csv", format!("{HEADINGS}A1,2007-03-17,Café,K,2304.80,Y")).refuses(&["pay-part.csv"]);
    desk(clean()).edit("'pay*.*'", "'pay.csv', '*.csv'").refuses(&["given twice"]);
    assert_includes(
        &desk(clean()).and("pay-others.csv", clean().replace("A1", "C3").replace("B2", "D4")).balances(""),
        "6100 8,147.04",
    );
    assert_includes(&desk(clean() + ROWS).balances(""), "6100 8,147.04");
}

#[test]
fn the_same_payroll_in_disguise() {
    let twice = |first: &str, second: &str| desk(first).and("pay2.csv", second).refuses(&["pay.csv", "pay2.csv"]);
    twice(&clean(), &clean().to_lowercase());
    twice(&clean(), &clean().replace("cost_center", "org"));
    twice(&clean().replace("A1", "900112222"), &format!("{HEADINGS}900-11-2222,2007-03-17,Café,K,2304.80,Y\n"));
    let adjusted = clean() + "C3,2007-03-17,OPS,K,10.00,N\n,2007-03-17,OPS,K,5.00,N\n";
    twice(&adjusted, &adjusted.replace("10.00", "11.00"));

    let benefits = "employee_id,period_end,retirement_code,pay_code,amount\nA1,2007-03-17,K,HB,600\n";
    desk(benefits).and("pay2.csv", benefits).append("pay_codes = { HB = 'agency_fehb' }").refuses(&["pay2.csv"]);
    let award = "employee_id,period_end,cost_center,retirement_code,basic_pay,other_pay\nA1,2007-03-17,OPS,K,0,500\n";
    assert_includes(&desk(award.replace(",0,", ",100,")).and("pay2.csv", award).balances(""), "6100 1,100");
    let paid =
        |day: &str| format!("employee_id,period_end,pay_date,retirement_code,basic_pay\nA1,2007-03-17,{day},K,50\n");
    let again = desk(paid("2007-03-29")).and("pay2.csv", paid("2007-04-05"));
    assert_includes(&again.balances(""), "6100 100");
    assert_says(&again.remarks(), &["both are counted"]);
}
